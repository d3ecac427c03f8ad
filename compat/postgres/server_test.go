//go:build unix

package postgres

import (
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	_ "github.com/lib/pq"

	_ "github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/compat/internal/must"
)

func open(t *testing.T, driver, dsn string) *sql.DB {
	db, err := sql.Open(driver, dsn)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	return db
}

func execAll(t *testing.T, db *sql.DB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%.200s: %v", statement, err)
		}
	}
}

// startPostgres starts a server, and opens its empty database.
func startPostgres(t *testing.T) *sql.DB { return open(t, "postgres", startServer(t)) }

// startServer starts a new, empty server that lasts as long as the test, and returns the connection string of its administrator.
func startServer(t *testing.T) string {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		t.Skip("PostgreSQL is not installed: apt-get install postgresql")
	}
	programs := filepath.Dir(found[len(found)-1])
	// Not t.TempDir, whose parent another user cannot enter.
	folder, err := os.MkdirTemp("", "solidgo-postgres-")
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, os.RemoveAll(folder)) })
	owner := serverUser(t, folder)
	data, log, port := filepath.Join(folder, "data"), filepath.Join(folder, "log"), freePort(t)
	run := func(program string, args ...string) {
		command := exec.Command(filepath.Join(programs, program), append([]string{"--pgdata", data}, args...)...)
		command.Dir, command.SysProcAttr = folder, &syscall.SysProcAttr{Credential: owner}
		if output, err := command.CombinedOutput(); err != nil {
			logged, _ := os.ReadFile(log) // absent if the server never ran
			t.Fatalf("%s: %v\n%s%s", program, err, output, logged)
		}
	}

	// In the C locale text compares by code point, as in SolidGo.
	run("initdb", "--username=postgres", "--pwfile="+writePassword(t, folder), "--auth=scram-sha-256", "--locale=C", "--encoding=UTF8", "--no-sync")
	settings := []string{"", "port=" + port, "listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "jit=off", "work_mem=64MB"}
	run("pg_ctl", "start", "--wait", "--log", log, "--options", strings.Join(settings, " -c "))
	t.Cleanup(func() { run("pg_ctl", "stop", "--mode=immediate") })
	return fmt.Sprintf("host=127.0.0.1 port=%s user=postgres password=%s dbname=postgres sslmode=disable", port, password)
}

// password keeps the machine's other users out of the server.
var password = rand.Text()

func writePassword(t *testing.T, folder string) (path string) {
	path = filepath.Join(folder, "password")
	must.Succeed(t, os.WriteFile(path, []byte(password), 0o644)) // the folder is private
	return path
}

// serverUser gives the folder to the user postgres if the test runs as root, which PostgreSQL refuses to.
func serverUser(t *testing.T, folder string) *syscall.Credential {
	if os.Geteuid() != 0 {
		return nil
	}
	account, err := user.Lookup("postgres")
	must.Succeed(t, err)
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	must.Succeed(t, errors.Join(uidErr, gidErr))
	must.Succeed(t, os.Chown(folder, uid, gid))
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}
