package pgwire_test

import (
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"
)

func TestStatementsHaveOneNamespace(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, PREPARE, ready I", query("CREATE TABLE t (n INT); PREPARE add (INT) AS INSERT INTO t VALUES ($1)"))
	c.expect("takes [23], NoData, bound, INSERT 0 1, ready I", describe('S', "add"), bind("", "add", "1"), execute("", 0), sync)
	c.expect("INSERT 0 1, ready I", query("EXECUTE add(2)"))
	c.expect("ERROR 42P05, ready I", parse("add", "SELECT 1"), sync)
	c.expect("parsed, ready I", parse("Big", "SELECT n FROM t WHERE n > $1"), sync)
	c.expect("gives n:23, [2], SELECT 1, ready I", query(`EXECUTE "Big"(1)`))
	c.expect("parsed, bound, gives n:23, [2], SELECT 1, ready I", parse("", `EXECUTE "Big"(1)`), bind("", ""), describe('P', ""), execute("", 0), sync)
	c.expect("gives name:25 from_sql:16, [Big f], [add t], SELECT 2, ready I", query("SELECT name, from_sql FROM pg_prepared_statements ORDER BY 1"))
	c.expect("DEALLOCATE, ready I", query(`DEALLOCATE "Big"`))
	c.expect("ERROR 26000, ready I", bind("", "Big", "1"), sync)
	c.expect("dropped, ready I", &pgproto3.Close{ObjectType: 'S', Name: "add"}, sync)
	c.expect("ERROR 26000, ready I", query("EXECUTE add(3)"))
	c.expect("DEALLOCATE ALL, ready I", query("DEALLOCATE ALL"))
}

func TestCursorMessages(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, INSERT 0 3, BEGIN, ready T", query("CREATE TABLE t (n INT); INSERT INTO t VALUES (1), (2), (3); BEGIN"))
	c.expect("parsed, parsed, ready T", parse("next", "FETCH c"), parse("set", "UPDATE t SET n = $1 WHERE CURRENT OF c"), sync)
	c.expect("parsed, bound, DECLARE CURSOR, gives n:23, ready T", append(unnamed("DECLARE c CURSOR FOR SELECT n FROM t WHERE n > $1", "1"), describe('P', "c"), sync)...)
	c.expect("bound, gives n:23, [2], FETCH 1, bound, UPDATE 1, ready T",
		bind("", "next"), describe('P', ""), execute("", 0), bind("", "set", "7"), execute("", 0), sync)
	c.expect("MOVE 1, CLOSE CURSOR, DECLARE CURSOR, gives s:25 b:16, [a \x01], FETCH 1, ready T",
		query("MOVE ALL c; CLOSE c; DECLARE c BINARY CURSOR FOR SELECT 'a' AS s, true AS b UNION ALL SELECT 'b', false; FETCH c"))
	c.expect("bound, [b f], FETCH 1, dropped, ready T", bind("", "next"), execute("", 0), &pgproto3.Close{ObjectType: 'P', Name: "c"}, sync)
	c.expect("gives sum:20, [11], SELECT 1, CLOSE CURSOR ALL, ERROR 34000, ready E", query("SELECT sum(n) FROM t; CLOSE ALL; FETCH c"))
}
