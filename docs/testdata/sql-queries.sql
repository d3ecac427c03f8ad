CREATE TABLE sale (region TEXT, year INT, amount NUMERIC);
CREATE TABLE quote (symbol TEXT, low NUMERIC, high NUMERIC);
CREATE TABLE staff (id INT PRIMARY KEY, name TEXT, boss INT);
INSERT INTO staff VALUES (1, 'Ada', NULL), (2, 'Bo', 1);
