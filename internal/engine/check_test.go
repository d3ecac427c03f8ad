package engine

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

func openWith(t testing.TB, text string) (*Database, *Session) {
	t.Helper()
	db, err := Open(Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := db.Connect(SessionOptions{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close(); db.Close() })
	script, err := s.Prepare(text)
	if err == nil {
		_, err = s.Exec(context.Background(), script, nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return db, s
}

// Each fault is written straight to the store, behind the back of SQL.
func TestCheckFindsEachFault(t *testing.T) {
	const schema = `CREATE TABLE box (id INT PRIMARY KEY); INSERT INTO box VALUES (1);
		CREATE TABLE item (box BIGINT REFERENCES box, grams INT NOT NULL CHECK (grams > 0) CHECK (grams <> (SELECT 12 + max(id) FROM box)));
		INSERT INTO item VALUES (1, 5), (NULL, 6);
		ALTER TABLE item ADD CHECK (grams > 100) NOT VALID;
		CREATE ASSERTION light CHECK ((SELECT sum(grams) FROM item) < 1000);
		CREATE MATERIALIZED VIEW load AS SELECT box, sum(grams) AS grams FROM item GROUP BY box;
		CREATE DOMAIN even AS INT NOT NULL DEFAULT 2 CHECK (VALUE % 2 = 0); ALTER TABLE item ADD wheels even;
		CREATE SEQUENCE ticket`
	ctx, null, n := context.Background(), value.Value{}, value.NewInt
	find := func(db *Database, name string) catalog.Object {
		return db.catalog.Snapshot().Find(catalog.PublicSchema, catalog.Relations, name)
	}
	insert := func(row ...value.Value) func(*Database, *table.Tx) error {
		return func(db *Database, tx *table.Tx) error {
			_, err := tx.Insert(ctx, db.store.Table(table.ID(find(db, "item").Head().ID)), value.AppendRow(nil, row), false)
			return err
		}
	}
	for want, damage := range map[string]func(*Database, *table.Tx) error{
		`column "grams" of table "item" is NOT NULL`: insert(n(1), null),
		`foreign key constraint "item_box_fkey"`:     insert(n(2), n(1)),
		`check constraint "item_grams_check"`:        insert(n(1), n(0)),
		`check constraint "item_grams_check1"`:       insert(n(1), n(13)),
		`column "wheels"`:                            insert(n(1), n(1), null),
		`check constraint "even_check"`:              insert(n(1), n(1), n(3)),
		`assertion "light"`:                          insert(n(1), n(999)),
		`materialized view "load"`:                   insert(n(1), n(1)),
		`table "item" has no storage`: func(db *Database, tx *table.Tx) error {
			return tx.DropTable(ctx, db.store.Table(table.ID(find(db, "item").Head().ID)))
		},
		`index "box_pkey"`: func(db *Database, tx *table.Tx) error {
			return tx.DropIndex(ctx, db.store.Index(table.IndexID(find(db, "box").(*catalog.Table).Indexes[0].ID)))
		},
		`sequence "ticket"`: func(db *Database, tx *table.Tx) error {
			return tx.DropCounter(db.store.Counter(table.CounterID(find(db, "ticket").Head().ID)))
		},
		`table storage 900000 belongs to no object`: func(db *Database, tx *table.Tx) error {
			_, err := tx.CreateTable(900000, table.TableOptions{Transient: true})
			return err
		},
		`index storage 900000 belongs to no object`: func(db *Database, tx *table.Tx) error {
			_, _, err := tx.CreateIndex(ctx, db.store.Table(table.ID(find(db, "box").Head().ID)), 900000, table.IndexSpec{Columns: []table.KeyColumn{{Kind: value.BigInt}}})
			return err
		},
		`counter storage 900000 belongs to no object`: func(db *Database, tx *table.Tx) error {
			_, err := tx.CreateCounter(900000, 1)
			return err
		},
		`the definition of table "box" is not stored`: func(db *Database, tx *table.Tx) error {
			view, definitions := tx.Latest(ctx), db.store.Table(table.ID(catalog.DefinitionsTable))
			defer view.Release()
			var rows table.IndexCursor
			rows.Seek(view, db.store.Index(1), value.AppendIntKey(nil, int64(find(db, "box").Head().ID)), table.Access{})
			rows.Next()
			_, err := tx.LockRow(view, definitions, rows.ID(), table.LockExclusive, table.Wait, false)
			return errors.Join(err, tx.Delete(ctx, definitions, rows.ID(), false))
		},
	} {
		db, _ := openWith(t, schema)
		if err := errors.Join(db.catalog.Save(ctx), db.Check(ctx)); err != nil {
			t.Fatal(err)
		}
		tx := db.store.NewTx()
		tx.Begin(table.TxOptions{})
		err := errors.Join(damage(db, tx), tx.Commit(ctx))
		if tx.Close(); err != nil {
			t.Fatalf("%s: %v", want, err)
		}
		if err := errors.Join(db.store.Compact(ctx), db.Check(ctx)); !sqlerr.Is(err, sqlerr.DataCorrupted) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a fault about %s", err, want)
		}
	}
}

// A row written behind the back of a view changes each of these answers, though not always their number of rows.
func TestCheckComparesViewsThatHaveOneAnswer(t *testing.T) {
	ctx := context.Background()
	for _, query := range []string{
		`SELECT id FROM run LIMIT 5`,
		`SELECT string_agg(id::text, ',') FROM run GROUP BY metres`,
		`SELECT id FROM run ORDER BY metres DESC, id LIMIT 1`,
		`SELECT metres FROM run ORDER BY metres DESC FETCH FIRST 1 ROW WITH TIES`,
		`SELECT DISTINCT metres FROM run ORDER BY metres DESC LIMIT 1`,
		`SELECT metres, count(*) FROM run GROUP BY metres ORDER BY metres DESC LIMIT 1`,
		`SELECT a.id FROM run a JOIN run b USING (metres) ORDER BY a.id DESC, b.id LIMIT 1`,
		`SELECT DISTINCT ON (metres % 100) id FROM run ORDER BY metres % 100, id DESC`,
		`SELECT string_agg(metres::text, ',' ORDER BY id), array_agg(metres ORDER BY metres) FROM run`,
		`SELECT max(n) FROM (SELECT row_number() OVER (ORDER BY id) + rank() OVER (ORDER BY metres) AS n FROM run) r`,
		`SELECT sum(metres::float) FROM run`,
	} {
		db, _ := openWith(t, `CREATE TABLE run (id INT PRIMARY KEY, metres INT); INSERT INTO run VALUES (1, 100), (2, 200);
			CREATE MATERIALIZED VIEW best AS `+query)
		run := db.catalog.Snapshot().Find(catalog.PublicSchema, catalog.Relations, "run")
		tx := db.store.NewTx()
		tx.Begin(table.TxOptions{})
		_, err := tx.Insert(ctx, db.store.Table(table.ID(run.Head().ID)), value.AppendRow(nil, []value.Value{value.NewInt(3), value.NewInt(400)}), false)
		err = errors.Join(err, db.Check(ctx), tx.Commit(ctx))
		if tx.Close(); err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		if err := db.Check(ctx); !sqlerr.Is(err, sqlerr.DataCorrupted) {
			t.Errorf("%s: got %v, want a fault", query, err)
		}
	}
}
