-- Every kind of object, for the statement fuzzers. Each statement must succeed.
CREATE TYPE mood AS ENUM ('low', 'even', 'high');
CREATE DOMAIN price AS NUMERIC(8,2) DEFAULT 1 CHECK (VALUE >= 0);
CREATE DISTINCT TYPE metres AS NUMERIC(8,1);
CREATE SCHEMA annex;
CREATE SEQUENCE ticket START WITH 10;
CREATE TABLE shop (id SERIAL PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE, parent INT REFERENCES shop ON DELETE SET NULL, feel mood DEFAULT 'even');
CREATE TABLE sale (
  id INT PRIMARY KEY DEFAULT nextval('ticket'), shop INT REFERENCES shop ON DELETE CASCADE ON UPDATE CASCADE,
  n SMALLINT CHECK (n <> 0), cost price, total NUMERIC GENERATED ALWAYS AS (n * cost) STORED, note TEXT,
  UNIQUE (shop, note) DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE annex.kinds (
  b BOOLEAN, i BIGINT, r REAL, f DOUBLE PRECISION, c CHAR(3), y BYTEA, d DATE, t TIME, ts TIMESTAMP, tz TIMESTAMPTZ,
  v INTERVAL, u UUID, j JSON, jb JSONB, m metres);
CREATE TABLE audit (what TEXT, n INT);
ALTER TABLE audit SET PESSIMISTIC;
CREATE TEMPORARY TABLE scratch (id INT PRIMARY KEY, note TEXT);
CREATE GLOBAL TEMPORARY TABLE basket (id INT PRIMARY KEY, n INT);
CREATE TRANSIENT TABLE hot (id INT PRIMARY KEY, n INT);
CREATE INDEX by_note ON sale (lower(note), n DESC) WHERE n > 0;
CREATE INDEX by_time ON annex.kinds (ts, f DESC, jb);
CREATE VIEW big AS SELECT id, shop, n, note FROM sale WHERE n > 1 WITH CHECK OPTION;
CREATE VIEW named AS SELECT name, n FROM big JOIN shop ON shop.id = big.shop;
CREATE MATERIALIZED VIEW takings AS SELECT shop, sum(total) AS total, count(*) AS sales, max(n) AS most FROM sale GROUP BY shop;
CREATE MATERIALIZED VIEW lines AS SELECT sale.id, name, note FROM sale JOIN shop ON shop.id = sale.shop;
CREATE ASSERTION modest CHECK (NOT EXISTS (SELECT 1 FROM sale WHERE n > 1000));
CREATE FUNCTION twice(x INT) RETURNS INT IMMUTABLE RETURN x * 2;
CREATE PROCEDURE restock(wanted INT, extra INT = 1) RETURNS (have INT)
BEGIN
  WHILE extra > 0 LOOP
    UPDATE sale SET n = n + 1 WHERE id = wanted RETURNING n INTO have;
    extra := extra - 1;
    RETURN ROW;
  END LOOP
END;
CREATE TRIGGER watch AFTER UPDATE ON sale FOR EACH ROW BEGIN INSERT INTO audit VALUES (old.note, new.n); END;
CREATE ROLE clerk;
GRANT SELECT, UPDATE (note) ON sale TO clerk;
INSERT INTO shop (name, parent, feel) VALUES ('north', NULL, 'high'), ('south', 1, 'low'), ('east', 2, NULL);
INSERT INTO sale (shop, n, cost, note) VALUES (1, 1, 2.50, 'Tea'), (1, 3, 0.75, 'bun'), (2, 2, 9.99, NULL), (NULL, -1, DEFAULT, '');
INSERT INTO annex.kinds VALUES
  (true, 9223372036854775807, 1.5, -0.25, 'ab', '\x00ff', '2024-02-29', '23:59:59.5', '2024-02-29 12:00', '2024-02-29 12:00+02',
   '1 month 2 days 03:00', '6f1b3c1e-0000-4000-8000-000000000001', '{"a": [1, null]}', '{"a": {"b": [1.5, "x"]}}', CAST(3 AS metres));
INSERT INTO annex.kinds DEFAULT VALUES;
INSERT INTO scratch SELECT id, note FROM sale;
INSERT INTO basket VALUES (1, 1);
INSERT INTO hot VALUES (1, 1);
UPDATE big SET n = twice(n) WHERE note LIKE 'b%';
CALL restock(10, 2);
INSERT INTO hot SELECT id, n FROM big ON CONFLICT (id) DO UPDATE SET n = excluded.n RETURNING id;
MERGE INTO basket b USING sale s ON b.id = s.shop AND s.n > 3 WHEN MATCHED THEN UPDATE SET n = s.n WHEN NOT MATCHED THEN INSERT VALUES (s.id, s.n);
DELETE FROM shop WHERE name = 'east';
SELECT name, level FROM shop START WITH parent IS NULL CONNECT BY PRIOR id = parent;
SELECT name, rank() OVER (PARTITION BY feel ORDER BY total DESC) FROM shop LEFT JOIN takings ON shop = id WHERE id IN (SELECT shop FROM sale);
SELECT b, i - 1, r * f, c || 'x', y, d + v, t, max(ts), max(tz), u, j -> 'a' ->> 0 FROM annex.kinds GROUP BY 1, 2, 3, 4, 5, 6, 7, u, 11;
