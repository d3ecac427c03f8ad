-- The first release's shell ran this to write test.db. Each object holds a result that has been corrected since.
CREATE DOMAIN opaque AS JSONB CONSTRAINT no_element CHECK (VALUE -> 0 IS NULL);
CREATE DOMAIN derived AS opaque;

CREATE TABLE doc (
    id INT PRIMARY KEY,
    body JSONB CONSTRAINT no_second CHECK (body['1'] IS NULL) CONSTRAINT no_ninth CHECK (body['8'] IS NULL),
    second JSONB GENERATED ALWAYS AS (body['1']) STORED,
    flag derived,
    written TIMESTAMPTZ
);
CREATE INDEX doc_second ON doc ((body['1']));
CREATE INDEX doc_without ON doc (id) WHERE body['0'] IS NULL;
CREATE TABLE remark (doc INT REFERENCES doc);
INSERT INTO doc (id, body, flag, written) VALUES (1, '["a", "b"]', '1', '2013-06-01 08:30Z'), (2, '{"x": 1}', NULL, '2013-06-01 09:30Z');
INSERT INTO remark VALUES (1);

CREATE VIEW formatted AS SELECT id, to_char(id / 10::float8, 'FM0D99999999999999999999') AS tenth FROM doc;
CREATE MATERIALIZED VIEW tenths AS SELECT * FROM formatted;
CREATE INDEX ON tenths (tenth);
CREATE MATERIALIZED VIEW longest AS SELECT max(length(tenth)) AS n FROM tenths;
CREATE MATERIALIZED VIEW recent AS SELECT count(*) AS n FROM doc WHERE written > '2013-06-01 12:00 MSK';
CREATE MATERIALIZED VIEW ids AS SELECT id FROM doc;

-- Its index holds the right values, so its rows stay where they are.
CREATE TABLE square (n FLOAT);
CREATE INDEX ON square (power(n, 2));
INSERT INTO square VALUES (1), (2), (3);
DELETE FROM square WHERE n = 1;

-- Its unique index and its assertion cannot hold under the corrected results.
CREATE TABLE twin (body JSONB);
CREATE UNIQUE INDEX twin_first ON twin ((body['0']));
INSERT INTO twin VALUES ('[1]'), ('[1]');
CREATE ASSERTION no_first CHECK (NOT EXISTS (SELECT 1 FROM twin WHERE body['0'] IS NOT NULL));
