-- The first release's shell ran this to write test.db. It gave NULL for body['0'] of an array. With
-- the corrected result, item_first has a duplicate and shares divides by zero, so neither can be computed again.
CREATE TABLE item (id INT PRIMARY KEY, body JSONB, parts INT);
CREATE UNIQUE INDEX item_first ON item ((body['0']));
CREATE INDEX item_second ON item ((body['1']));
INSERT INTO item VALUES (1, '[7, 1]', 0), (2, '[7, 2]', 5);
INSERT INTO item SELECT i, '{}', 1 FROM generate_series(3, 200) i;

CREATE MATERIALIZED VIEW shares AS SELECT id, 10 / CASE WHEN body['0'] IS NULL THEN 1 ELSE parts END AS share FROM item WHERE id < 4;
CREATE MATERIALIZED VIEW total AS SELECT sum(share) AS n FROM shares;
