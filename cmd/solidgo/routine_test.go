package main

import "testing"

func TestDumpOfBoundBodiesAfterRenaming(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db+"&dialect=postgres", "-c", `
		CREATE TABLE stock (id INT PRIMARY KEY, qty INT);
		CREATE TABLE delivery (id INT, qty INT);
		CREATE SEQUENCE ticket;
		CREATE VIEW totals AS SELECT id, qty FROM stock GROUP BY id;
		CREATE FUNCTION total() RETURNS BIGINT LANGUAGE sql RETURN (SELECT sum(qty) FROM totals);
		CREATE FUNCTION put(id INT, qty INT, amount INT) RETURNS INT LANGUAGE sql BEGIN ATOMIC
			INSERT INTO stock (id, qty) VALUES (id, qty) ON CONFLICT (id) DO UPDATE SET qty = stock.qty + excluded.qty;
			UPDATE stock SET qty = qty + amount + (SELECT min(qty) FROM stock) WHERE id = put.id;
			MERGE INTO stock s USING delivery d ON s.id = d.id WHEN NOT MATCHED THEN INSERT (id, qty) VALUES (id, qty);
			DELETE FROM stock WHERE qty < 0;
			INSERT INTO stock VALUES (100 + nextval('ticket'), 0) RETURNING total() + qty;
		END;
		CREATE FUNCTION quoted() RETURNS BIGINT LANGUAGE sql AS $$ SELECT count(*) FROM delivery $$;
		INSERT INTO stock VALUES (1, 1);
		INSERT INTO delivery VALUES (2, 1000);
		ALTER TABLE stock RENAME qty TO amount;
		ALTER TABLE stock RENAME id TO code;
		ALTER TABLE stock RENAME TO store;
		ALTER VIEW totals RENAME TO sums;
		ALTER SEQUENCE ticket RENAME TO counter;
		ALTER FUNCTION total RENAME TO grand_total`)
	for _, db := range []string{restore(t, db), db} {
		equal(t, query(t, db, "SELECT put(1, 2, 10), quoted()"), "1016,1\n")
		fail(t, []string{db, "-c", "DROP VIEW sums"}, "2BP01", "grand_total")
	}
}

func TestDumpOfWholeRowsAfterAddingAColumn(t *testing.T) {
	db := newDatabase(t)
	query(t, db, `CREATE TABLE t (a INT); INSERT INTO t VALUES (1);
		CREATE VIEW plain AS SELECT to_json(t) ->> 'b' AS b FROM t;
		CREATE VIEW grouped AS SELECT to_json(t) ->> 'a' AS a FROM t GROUP BY a;
		ALTER TABLE t ADD b INT DEFAULT 2`)
	equal(t, query(t, restore(t, db), "SELECT * FROM grouped, plain"), "1,2\n")
}
