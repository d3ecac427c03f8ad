CREATE TABLE shop (id INT PRIMARY KEY);
CREATE TABLE sale (shop INT, amount NUMERIC);
CREATE INDEX sale_shop ON sale (shop);
