CREATE TABLE shop (id INT PRIMARY KEY, name TEXT);
CREATE TABLE sale (shop INT, amount NUMERIC);
CREATE INDEX sale_shop ON sale (shop);
INSERT INTO shop SELECT n, 'shop ' || n FROM generate_series(1, 100) n;
INSERT INTO sale SELECT n % 100 + 1, n FROM generate_series(1, 2000) n;
