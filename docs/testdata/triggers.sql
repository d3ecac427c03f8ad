CREATE TABLE product (code TEXT, price NUMERIC);
CREATE TABLE price_change (code TEXT, was NUMERIC, becomes NUMERIC);
INSERT INTO product VALUES ('a', 2);
