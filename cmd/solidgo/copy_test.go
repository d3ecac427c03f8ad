package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/solidserver"
)

// onBothConnections runs a test with a new file, and with a new server.
func onBothConnections(t *testing.T, test func(t *testing.T, db string)) {
	t.Run("embedded", func(t *testing.T) { test(t, newDatabase(t)) })
	t.Run("remote", func(t *testing.T) { test(t, newServer(t, solidserver.Config{})) })
}

func TestCopyReadsFilesAsPeopleSaveThem(t *testing.T) {
	onBothConnections(t, func(t *testing.T, db string) {
		succeed(t, db, "-c", "CREATE TABLE t (id INT, s TEXT)")
		for name, content := range savedForms(t, "1,thé\n2,\"two\nlines\"\n") {
			if name == "blank lines" { // to COPY they are rows
				fail(t, []string{db, "-c", `\copy t from ` + newFile(t, "t.csv", content) + " csv"}, "t.csv:1: ", "solidgo import")
				continue
			}
			succeed(t, db, "-c", `\copy t from `+newFile(t, "t.csv", content)+" csv")
			for _, command := range []string{`\copy t from stdin csv`, `\copy t from pstdin csv`, "COPY t FROM STDIN CSV"} {
				equal(t, solidgoWith(content, db, "-c", command).messages, "")
			}
			equal(t, query(t, db, "SELECT *, count(*) FROM t GROUP BY id, s ORDER BY id; TRUNCATE t"), "1,thé,4\n2,\"two\nlines\",4\n")
		}
	})
}

func TestCopyFailsAmidManyRows(t *testing.T) {
	var rows strings.Builder
	for id := range 60_000 {
		fmt.Fprintln(&rows, id%30_000)
	}
	onBothConnections(t, func(t *testing.T, db string) {
		o := solidgoWith("CREATE TABLE t (id INT PRIMARY KEY);\nCOPY t FROM STDIN;\n"+rows.String()+"\\.\nSELECT count(*) FROM t", db, "--keep-going", "--format", "csv")
		contains(t, o.messages, "stdin:30003: error: duplicate key")
		equal(t, o.out, "count\n0\n")
	})
}

func TestImportOnBothConnections(t *testing.T) {
	onBothConnections(t, func(t *testing.T, db string) {
		succeed(t, "import", db, newFile(t, "made.csv", "Report\n\nday;total\n31.01.2024;1.234,50\n"))
		equal(t, query(t, db, "TABLE made"), "2024-01-31,1234.50\n")

		succeed(t, db, "-c", "CREATE TABLE tree (id INT PRIMARY KEY, parent INT REFERENCES tree)")
		fail(t, []string{"import", db, newFile(t, "tree.csv", "id,parent\n1,2\n2,\n3,9\n4,1\n")}, "tree.csv:4: ", "23503")

		succeed(t, db, "-c", "CREATE TYPE mood AS ENUM (' odd', 'calm'); CREATE TABLE people (name TEXT PRIMARY KEY, m mood, twice TEXT GENERATED ALWAYS AS (name || name) STORED)")
		const rows = "NAME,m\n\"a\\\n\t.\",\" odd\"\nb, calm\n"
		fail(t, []string{"import", db, newFile(t, "People.csv", rows+"b,calm\n")}, "People.csv:5: error: duplicate key")
		fail(t, []string{"import", db, newFile(t, "People.csv", rows+"c,sad\n")}, `People.csv:5: error: column "m"`)
		succeed(t, "import", db, newFile(t, "People.csv", rows))
		equal(t, query(t, db, "SELECT name, m FROM people ORDER BY name"), "\"a\\\n\t.\",\" odd\"\nb,calm\n")
	})
}
