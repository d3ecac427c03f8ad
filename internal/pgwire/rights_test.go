package pgwire_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/solidserver"
)

// as connects a user that createUser has made.
func (s *testServer) as(user, database string) *conn {
	return connect(s.t, s.urlOf(user, "pass-"+user, database))
}

func createUser(name, options string) string {
	return fmt.Sprintf("CREATE USER %s PASSWORD 'pass-%s' %s", name, name, options)
}

func TestChangedUserLosesRightsOnOpenConnectionsToOtherDatabases(t *testing.T) {
	inMemoryAndInAFolder(t, func(t *testing.T, s *testServer) {
		first := s.connect()
		first.run("CREATE ROLE crew", createUser("ida", "IN ROLE crew"), createUser("max", "SUPERUSER"), "CREATE DATABASE app", "CREATE DATABASE other")
		s.connectTo("app").run("CREATE TABLE t (a int); GRANT SELECT ON t TO crew")
		ida, max := s.as("ida", "app"), s.as("max", "app")
		ida.want("[]", "TABLE t")
		max.run("SET ROLE dba")

		first.run("REVOKE crew FROM ida", "ALTER USER max NOSUPERUSER")
		max.fails("42501", "DROP DATABASE other")
		max.fails("42501", "ALTER USER dba PASSWORD 'mine'")
		ida.fails("42501", "TABLE t")

		first.run("GRANT crew TO ida")
		ida.want("[]", "TABLE t")
		ida.run("CREATE SCHEMA hers", "BEGIN", "CREATE TABLE hers.u (a int)")
		first.run("DROP USER ida")
		ida.fails("28000", "COMMIT")
	})
}

func TestRightsFollowTheUserAndNotItsName(t *testing.T) {
	inMemoryAndInAFolder(t, func(t *testing.T, s *testServer) {
		first := s.connect()
		first.run(createUser("ida", "SUPERUSER"), createUser("jon", ""), createUser("kim", ""), "CREATE DATABASE app")
		app := s.connectTo("app")
		app.run(`CREATE TABLE idas (a int); ALTER TABLE idas OWNER TO ida; CREATE TABLE jons (a int); GRANT SELECT ON jons TO jon;
			CREATE FUNCTION peek() RETURNS bigint LANGUAGE sql SECURITY DEFINER AS 'SELECT count(*) FROM jons'; ALTER FUNCTION peek OWNER TO ida`)
		first.run("DROP USER ida", createUser("ida", ""),
			"ALTER USER jon RENAME TO x; ALTER USER kim RENAME TO jon; ALTER USER x RENAME TO kim",
			"ALTER USER jon PASSWORD 'pass-jon'; ALTER USER kim PASSWORD 'pass-kim'")
		s.as("ida", "app").fails("42501", "TABLE idas")
		s.as("jon", "app").fails("42501", "TABLE jons")
		s.as("jon", "app").fails("42501", "SELECT peek()")
		s.as("kim", "app").want("[]", "TABLE jons")
		app.want("[[true]]", "SELECT tableowner LIKE 'former role %' FROM pg_tables WHERE tablename = 'idas'")
	})
}

func TestUserOfOneDatabaseIsNobodyElsewhere(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	first := s.connect()
	first.run("CREATE DATABASE a", "CREATE DATABASE b", createUser("ida", ""))
	s.connectTo("a").run(createUser("jon", ""), createUser("max", "SUPERUSER"))
	s.connectTo("b").run(createUser("jon", ""))
	jon, namesake := s.as("jon", "a"), s.as("jon", "b")
	jon.want("[[a]]", "SELECT datname::text FROM pg_stat_activity")
	jon.fails("42501", "SELECT pg_terminate_backend($1)", namesake.PgConn().PID())
	jon.fails("42501", "SELECT pg_cancel_backend($1)", namesake.PgConn().PID())
	s.as("ida", "dba")
	s.as("ida", "a")
	s.as("ida", "b").want("[[a] [b] [dba]]", "SELECT datname::text FROM pg_stat_activity ORDER BY 1")

	max := s.as("max", "a")
	max.run("SET ROLE dba")
	for _, sql := range []string{"DROP DATABASE b WITH (FORCE)", "CREATE DATABASE c TEMPLATE b", "ALTER USER dba PASSWORD 'mine'", "ALTER DATABASE b OWNER TO ida"} {
		max.fails("42501", sql)
	}

	first.run("CREATE USER jon SUPERUSER PASSWORD 'another'")
	s.connectTo("b")
	for _, c := range []*conn{jon, namesake} {
		_, err := c.PgConn().Exec(t.Context(), "SELECT 1").ReadAll()
		wantCode(t, err, "28000")
	}
}

func TestClientCannotKeepOthersOutOfItsDatabase(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	first := s.connect()
	first.run(createUser("ida", ""), "CREATE DATABASE app")
	ida := s.as("ida", "app")
	ida.run("CREATE SCHEMA jon")
	first.run(createUser("jon", ""), createUser("kim", ""))
	s.as("kim", "app")
	refused(t, s.urlOf("jon", "pass-jon", "app"), "28000")
	s.connectTo("app").run("DROP SCHEMA jon")
	s.as("jon", "app")

	ida.run("BEGIN", "CREATE SCHEMA pending")
	first.run(createUser("max", ""))
	s.connectTo("app")
	first.run("DROP DATABASE app WITH (FORCE)")
}

func TestRoleAtStartupNeedsMembership(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE ROLE crew", createUser("ida", "IN ROLE crew"), "CREATE TABLE t (a int); GRANT SELECT ON t TO crew")
	url := s.urlOf("ida", "pass-ida", "dba")
	refused(t, url+"&role=dba", "42501")
	refused(t, url+"&options=-c%20role%3Ddba", "42501")
	refused(t, url+"&is_superuser=on", "55P02")
	ida := connect(t, url+"&role=crew")
	ida.want("[]", "TABLE t")
	s.connect().run("REVOKE crew FROM ida")
	ida.fails("42501", "TABLE t")
	_, _ = ida.Exec(t.Context(), "RESET ALL; RESET ROLE")
	ida.fails("42501", "TABLE t")
}

func TestKeptStatementsFollowTheRights(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	admin := s.connect()
	admin.run("CREATE ROLE crew", createUser("ida", "IN ROLE crew"), "CREATE TABLE t AS SELECT 1 AS a, 2 AS b")
	for _, dialect := range []string{"postgres", "solid"} {
		admin.run("GRANT SELECT (a), UPDATE (a) ON t TO ida")
		ida := connect(t, s.urlOf("ida", "pass-ida", "dba")+"&dialect="+dialect)
		ida.run("PREPARE kept AS SELECT a FROM t")
		uses := []string{"EXECUTE kept", "SELECT a FROM t WHERE a = 1", "DECLARE held CURSOR WITH HOLD FOR SELECT a FROM t; CLOSE held", "COPY t (a) TO STDOUT"}
		refuseAll := func() {
			for _, sql := range uses {
				ida.fails("42501", sql)
			}
			ida.fails("42501", "SELECT a FROM t WHERE a = $1", 1)
		}
		ida.run(uses...)
		ida.want("[[1]]", "SELECT a FROM t WHERE a = $1", 1)
		for _, sql := range []string{"COPY t TO STDOUT", "COPY (SELECT b FROM t) TO STDOUT", "COPY t (a) FROM STDIN", "SELECT b INTO TEMP mine FROM t"} {
			ida.fails("42501", sql)
		}
		ida.run("SET ROLE crew")
		refuseAll()
		ida.run("RESET ROLE", "BEGIN", "DECLARE c CURSOR FOR SELECT a FROM t", "FETCH c")
		admin.run("REVOKE ALL ON t FROM ida")
		ida.fails("42501", "UPDATE t SET a = 5 WHERE CURRENT OF c")
		ida.run("ROLLBACK")
		refuseAll()
	}
}

func TestOrdinaryUserReachesNoFileAndNoOtherConnection(t *testing.T) {
	folder := t.TempDir()
	s := serveFolder(t, folder)
	admin := s.connect()
	admin.run(createUser("ida", ""), "CREATE TABLE t (a int); GRANT ALL ON t TO ida")
	file := filepath.Join(folder, "wanted")
	for _, dialect := range []string{"postgres", "solid"} {
		ida := connect(t, s.urlOf("ida", "pass-ida", "dba")+"&dialect="+dialect)
		for _, command := range []string{
			"backup -s " + file, "report " + file, "perfmon diff start " + file + " 100", "receivebackup wanted", "netbackup connect " + s.url(),
			"parameter General.BackupDirectory=" + file, "filespec", "sqllist", "userlist", "netstat", "messages", "throwout all", "shutdown", "trace on",
		} {
			ida.fails("42501", "ADMIN COMMAND '"+command+"'")
		}
		ida.fails("42501", "SET SQL INFO ON FILE '"+file+"'")
		ida.fails("0A000", "COPY t TO '"+file+"'")
		ida.fails("0A000", "COPY t FROM '"+file+"'")
		ida.fails("42501", "SELECT pg_terminate_backend($1)", admin.PgConn().PID())
		ida.want("[]", "SELECT query FROM pg_stat_activity WHERE usename <> 'ida'")
		ida.want("[]", "SELECT rolpassword FROM pg_authid WHERE rolpassword IS NOT NULL UNION SELECT passwd FROM pg_shadow WHERE passwd IS NOT NULL")
	}
	if made, _ := filepath.Glob(file + "*"); made != nil {
		t.Errorf("made %q", made)
	}
}
