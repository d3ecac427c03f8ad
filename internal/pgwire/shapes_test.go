package pgwire_test

import (
	"fmt"
	"testing"
)

func TestTextsOfOneShapeKeepTheirValues(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, ready I", query("CREATE TABLE t (a int PRIMARY KEY, b varchar(2))"))
	for i := range 8 {
		c.expect("INSERT 0 1, ready I", query(fmt.Sprintf("INSERT INTO t VALUES (%d, 'v%[1]d')", i)))
		c.expect(fmt.Sprintf("gives b:1043(6), [v%d], SELECT 1, ready I", i), query(fmt.Sprintf("SELECT b FROM t WHERE a = %d", i)))
		c.expect(fmt.Sprintf("parsed, bound, [%d], SELECT 1, ready I", i), pipeline(unnamed(fmt.Sprintf("SELECT a FROM t WHERE b = 'v%d'", i)))...)
	}
	c.expect("ERROR 22001, ready I", query("INSERT INTO t VALUES (9, 'long')"))

	c.expect("parsed, ready I", parse("third", "SELECT b FROM t WHERE a = 03"), sync)
	c.expect("SELECT 1, gives b:1043(6), [v3], SELECT 1, ready I", query("CREATE TABLE u AS EXECUTE third; TABLE u"))
	for range 2 {
		c.expect("bound, [v3], SELECT 1, ready I", bind("", "third"), execute("", 0), sync)
	}

	c.expect("BEGIN, DECLARE CURSOR, ready T", query("BEGIN; DECLARE each CURSOR FOR SELECT a FROM t FOR UPDATE"))
	for i := range 8 {
		c.expect("MOVE 1, ready T", query("MOVE NEXT IN each"))
		c.expect(fmt.Sprintf("gives b:1043(6), [w%d], UPDATE 1, ready T", i), query(fmt.Sprintf("UPDATE t SET b = 'w%d' WHERE CURRENT OF each RETURNING b", i)))
	}
}
