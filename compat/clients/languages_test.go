//go:build unix

package clients

import (
	"os"
	"os/exec"
	"testing"

	"github.com/solidgo/solidgo/compat/internal/must"
)

// python is Debian's, which sees Debian's packages, whatever comes first on the path.
const python = "/usr/bin/python3"

const jdbcDriver = "/usr/share/java/postgresql.jar"

// agreeOnShop requires that a program prints the same for both servers.
func agreeOnShop(t *testing.T, program string, args ...string) {
	agree(t, func(t *testing.T, db database) string {
		db.loadShop(t)
		return db.run(t, "", program, args...)
	})
}

func TestPsycopg(t *testing.T) {
	must.BeInstalled(t, exec.Command(python, "-c", "import psycopg2").Run(), "apt-get install python3-psycopg2")
	agreeOnShop(t, python, "psycopg_session.py")
}

func TestSQLAlchemy(t *testing.T) {
	must.BeInstalled(t, exec.Command(python, "-c", "import psycopg2, sqlalchemy").Run(), "apt-get install python3-psycopg2 python3-sqlalchemy")
	agreeOnShop(t, python, "sqlalchemy_session.py")
}

func TestNode(t *testing.T) {
	_, err := exec.LookPath("node")
	must.BeInstalled(t, err, "apt-get install nodejs npm")
	_, err = os.Stat("testdata/node/node_modules/pg")
	must.BeInstalled(t, err, "npm install --prefix compat/clients/testdata/node")
	agreeOnShop(t, "node", "node/session.js")
}

func TestJDBC(t *testing.T) {
	_, err := exec.LookPath("javac")
	must.BeInstalled(t, err, "apt-get install default-jdk-headless")
	_, err = os.Stat(jdbcDriver)
	must.BeInstalled(t, err, "apt-get install libpostgresql-jdbc-java")
	classes := t.TempDir()
	if output, err := exec.Command("javac", "-encoding", "UTF-8", "-cp", jdbcDriver, "-d", classes, "testdata/Jdbc.java").CombinedOutput(); err != nil {
		t.Fatalf("javac: %v\n%s", err, output)
	}
	agreeOnShop(t, "java", "-XX:TieredStopAtLevel=1", "-cp", jdbcDriver+":"+classes, "Jdbc")
}
