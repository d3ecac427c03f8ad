-- The first release's shell made test.db from this script: solidgo test.db -f make.sql
-- No later release can make it again, so neither file changes.

-- Objects under names that later releases give to built-ins.
CREATE DOMAIN citext AS TEXT CHECK (VALUE = lower(VALUE));
CREATE FUNCTION similarity(a TEXT, b TEXT) RETURNS INT RETURN length(a) * 100 + length(b);
CREATE FUNCTION reverse(n INT) RETURNS INT RETURN n + 1000;

CREATE TABLE pg_class (xmin INT PRIMARY KEY, message citext, publication INT DEFAULT similarity('a', 'bc'));
CREATE TABLE publication (pg_class TEXT, xmin INT, message TEXT DEFAULT 'none'::citext);
CREATE TABLE message (
  xmin INT CHECK (xmin > 0),
  message TEXT CHECK (message::citext <> '' AND similarity(message, '') < 1000),
  publication INT GENERATED ALWAYS AS (xmin * 2) STORED,
  CONSTRAINT has_class CHECK (EXISTS (SELECT 1 FROM pg_class WHERE pg_class.xmin = message.xmin))
);
CREATE INDEX message_xmin ON message ((xmin + 1)) WHERE xmin > 1;

CREATE VIEW scored AS
SELECT c.xmin, similarity(c.message, 'x') AS bare, pg_catalog.similarity(c.message, 'xy') AS prefixed, reverse(c.xmin), publication
FROM pg_class c;
CREATE VIEW lowered AS SELECT message::citext AS message FROM publication;
CREATE MATERIALIZED VIEW totals AS SELECT sum(xmin) AS xmin, count(publication) AS publication FROM pg_class;

CREATE FUNCTION describe(n INT) RETURNS TEXT
BEGIN
  DECLARE found citext;
  SELECT message INTO found FROM pg_class WHERE xmin = n;
  RETURN found || similarity(found, found);
END;
CREATE PROCEDURE publish(message TEXT, xmin INT = similarity('', 'abc'))
BEGIN
  DECLARE publication citext;
  publication := message;
  INSERT INTO publication VALUES (publication, :xmin, 'called');
END;
CREATE TRIGGER message AFTER INSERT ON message FOR EACH ROW
BEGIN
  INSERT INTO publication (pg_class, xmin)
  SELECT c.message::citext, similarity(new.message, '') + new.xmin FROM pg_class c WHERE c.xmin = new.xmin;
END;

INSERT INTO pg_class (xmin, message) VALUES (1, 'one'), (2, 'three');
INSERT INTO message VALUES (1, 'hi');

-- Views of system tables, which later releases give more columns.
CREATE VIEW schemas_and_one AS SELECT * FROM pg_namespace, (SELECT 1 AS one) x;

-- Literals without a zone, which the first release read in the zone of each session.
SET timezone = 'Asia/Tokyo';
CREATE DOMAIN recent AS TIMESTAMPTZ CHECK (VALUE >= '2024-01-01');
CREATE TABLE reading (z TIMESTAMPTZ CONSTRAINT this_year CHECK (z >= '2024-01-01'), r recent, since TIMESTAMPTZ DEFAULT '2024-01-01');
INSERT INTO reading (z, r) VALUES ('2024-01-01 01:00', '2024-01-01 01:00'), ('2024-06-01', '2024-06-01');
CREATE VIEW this_year AS SELECT z FROM reading WHERE z >= '2024-01-01';
CREATE MATERIALIZED VIEW this_year_count AS SELECT count(*) AS n FROM reading WHERE z >= '2024-01-01';
CREATE ASSERTION some_this_year CHECK (EXISTS (SELECT 1 FROM reading WHERE z >= '2024-01-01'));

-- Views that rely on a primary key, which the first release did not record.
CREATE TABLE author (id INT PRIMARY KEY, name TEXT);
INSERT INTO author VALUES (1, 'Ann');
CREATE VIEW by_author AS SELECT id, name, count(*) AS n FROM author GROUP BY id;
