CREATE TABLE concert (name TEXT, seats INT);
CREATE TABLE book (shelf INT, price NUMERIC);
INSERT INTO concert VALUES ('brass', 10);
INSERT INTO book VALUES (1, 4), (2, 5);
