CREATE TABLE watch (awake BOOLEAN);
CREATE TABLE shift (name TEXT);
INSERT INTO watch VALUES (true);
