CREATE TABLE stock (n INT);
CREATE TABLE price (n INT);
CREATE TABLE audit (n INT);
CREATE TABLE seat (show INT, guest TEXT);
