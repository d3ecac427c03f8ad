package dbtest

// Counters is SQL that makes a table t of 320 counters at zero.
const Counters = "CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t SELECT n, 0 FROM generate_series(1, 320) n"

// Numbers is SQL that makes a table t of the numbers 1 to 1,000, with a serial key.
const Numbers = "CREATE TABLE t (id SERIAL PRIMARY KEY, n INT); INSERT INTO t (n) SELECT generate_series(1, 1000)"

// Items is SQL that makes a table of 5,000 items with a second index.
const Items = `CREATE TABLE items (id INT PRIMARY KEY, k INT, price DOUBLE PRECISION, name TEXT);
	INSERT INTO items SELECT n, n * 7919 % 5000, n / 4.0, 'item-' || n FROM generate_series(1, 5000) n;
	CREATE INDEX ON items (k)`
