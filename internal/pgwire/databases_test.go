package pgwire_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func serveFolder(t *testing.T, folder string) *testServer {
	return serve(t, solidgo.Config{Path: filepath.Join(folder, "dba.db"), Durability: solidgo.Relaxed}, solidserver.Config{Directory: folder})
}

func inMemoryAndInAFolder(t *testing.T, test func(*testing.T, *testServer)) {
	t.Run("memory", func(t *testing.T) { test(t, serveMemory(t, solidserver.Config{})) })
	t.Run("folder", func(t *testing.T) { test(t, serveFolder(t, t.TempDir())) })
}

const listDatabases = "SELECT datname::text FROM pg_database WHERE NOT datistemplate ORDER BY 1"

func TestTemplateIsCopied(t *testing.T) {
	inMemoryAndInAFolder(t, func(t *testing.T, s *testServer) {
		first := s.connect()
		first.run("CREATE DATABASE tpl WITH TEMPLATE = template0 ENCODING 'UTF8' LC_COLLATE 'C' CONNECTION LIMIT -1")
		template := s.connectTo("tpl")
		template.run("CREATE TABLE t (a serial); CREATE VIEW v AS SELECT a FROM tpl.public.t; INSERT INTO t DEFAULT VALUES", "BEGIN; DELETE FROM t")
		first.run("CREATE DATABASE a TEMPLATE tpl", `CREATE DATABASE "B/..%" TEMPLATE tpl`)
		a, b := s.connectTo("a"), s.connectTo("B%2F..%25")
		a.run("INSERT INTO t DEFAULT VALUES")
		a.want("[[a 1] [a 2]]", "SELECT current_database()::text, a FROM v ORDER BY a")
		b.want("[[B/..% 1]]", "SELECT current_database()::text, a FROM v")
		first.fails("42P01", "TABLE t")
		for _, c := range []*conn{first, a} {
			c.want("[[B/..%] [a] [dba] [tpl]]", listDatabases)
		}

		first.fails("42P04", "CREATE DATABASE a")
		first.fails("42P04", "CREATE DATABASE postgres")
		first.fails("3D000", "CREATE DATABASE c TEMPLATE nothing")
		first.fails("42704", "CREATE DATABASE c OWNER nobody")
		first.fails("0A000", "CREATE DATABASE c ENCODING 'LATIN1'")
		first.fails("25001", "SELECT 1; CREATE DATABASE c")
		refused(t, s.urlOf("dba", password, "c"), "3D000")
	})
}

func TestDropAndRenameDatabase(t *testing.T) {
	inMemoryAndInAFolder(t, func(t *testing.T, s *testServer) {
		first := s.connect()
		first.run("CREATE DATABASE a")
		a := s.connectTo("a")
		a.run("CREATE TABLE t AS SELECT 1 AS n")
		a.fails("55006", "DROP DATABASE a")
		a.fails("55006", "DROP DATABASE dba")
		must.Succeed(t, a.Close(t.Context()))
		first.run("ALTER DATABASE a RENAME TO b")
		refused(t, s.urlOf("dba", password, "a"), "3D000")
		s.connectTo("b").want("[[b 1]]", "SELECT current_database()::text, n FROM t")

		b := hijack(t, s.urlOf("dba", password, "b"))
		first.run("DROP DATABASE b WITH (FORCE)", "DROP DATABASE IF EXISTS b", "CREATE DATABASE b")
		b.awaits("FATAL 57P01, closed")
		s.connectTo("b").fails("42P01", "TABLE t")
		first.fails("3D000", "DROP DATABASE a")
	})
}

func TestUsersOfTheFirstDatabaseAreTheServers(t *testing.T) {
	inMemoryAndInAFolder(t, func(t *testing.T, s *testServer) {
		first := s.connect()
		first.run("CREATE DATABASE early", "CREATE USER ida PASSWORD 'hers'", "CREATE DATABASE app OWNER ida", "GRANT ALL ON DATABASE early TO ida")
		ida := connect(t, s.urlOf("ida", "hers", "app"))
		ida.run("CREATE TABLE t (a int)", "ALTER USER ida PASSWORD 'new'")
		ida.fails("42501", "CREATE DATABASE other")
		ida.fails("42501", "DROP DATABASE early")
		ida.fails("42501", "ALTER USER dba PASSWORD 'mine'")
		ida.fails("42501", "ALTER DATABASE early OWNER TO ida")
		refused(t, s.urlOf("ida", "hers", "early"), "28P01")
		connect(t, s.urlOf("ida", "new", "early")).run("CREATE SCHEMA granted")

		for _, c := range []struct{ option, want string }{{"SUPERUSER", "[[on]]"}, {"NOSUPERUSER", "[[off]]"}} {
			first.run("ALTER USER ida " + c.option)
			connect(t, s.urlOf("ida", "new", "early")).want(c.want, "SHOW is_superuser")
		}

		first.run("CREATE DATABASE copy TEMPLATE dba", "DROP USER ida")
		refused(t, s.urlOf("ida", "new", "early"), "28P01")
		refused(t, s.urlOf("ida", "new", "copy"), "28P01")

		s.connectTo("early").run("CREATE USER jon PASSWORD 'his'")
		connect(t, s.urlOf("jon", "his", "early"))
		refused(t, s.urlOf("jon", "his", "app"), "28P01")
	})
}

func TestDroppedRoleGivesNothingInAnyDatabase(t *testing.T) {
	folder := t.TempDir()
	s := serveFolder(t, folder)
	s.connect().run("CREATE ROLE crew", "CREATE ROLE idle", "CREATE USER ida PASSWORD 'hers' IN ROLE crew", "CREATE DATABASE app")
	s.connectTo("app").run("CREATE TABLE t (a int); ALTER TABLE t OWNER TO crew")
	connect(t, s.urlOf("ida", "hers", "app")).run("TABLE t")
	s.connect().run("DROP ROLE crew")
	s.stop()

	s = serveFolder(t, folder)
	connect(t, s.urlOf("ida", "hers", "app")).fails("42501", "TABLE t")
	s.connectTo("app").run("DROP ROLE idle", "CREATE ROLE idle")
}

func TestFolderKeepsAFileForEachDatabase(t *testing.T) {
	folder := t.TempDir()
	s := serveFolder(t, folder)
	s.connect().run("CREATE DATABASE kept", "CREATE DATABASE dropped", `CREATE DATABASE "../out"`, "DROP DATABASE dropped")
	s.connectTo("kept").run("CREATE TABLE t AS SELECT 1 AS n")
	s.stop()
	entries, err := os.ReadDir(folder)
	must.Succeed(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, []string{"%2E.%2Fout.db", "dba.db", "kept.db"}) {
		t.Errorf("the folder holds %q", names)
	}
	s = serveFolder(t, folder)
	s.connectTo("kept").want("[[1]]", "TABLE t")
	s.connectTo("..%2Fout")
}

func TestDatabasesOfAFileAreItsCatalogs(t *testing.T) {
	s := serve(t, solidgo.Config{Path: filepath.Join(t.TempDir(), "app.db"), Durability: solidgo.Relaxed}, solidserver.Config{})
	first := s.connectTo("postgres")
	first.run("CREATE DATABASE sales")
	first.fails("0A000", "CREATE DATABASE copy TEMPLATE sales")
	s.connectTo("sales").run("CREATE TABLE t AS SELECT current_database()::text AS name")
	first.want("[[sales]]", "TABLE sales.public.t")
	refused(t, s.urlOf("dba", password, "app"), "3D000")
	first.run("DROP DATABASE sales")
	first.want("[[dba]]", listDatabases)
}
