CREATE TABLE shelf (item TEXT, stock INT);
CREATE TABLE purchase (item TEXT, amount INT);
CREATE EVENT closing_time;
INSERT INTO shelf VALUES ('tea', 5);
