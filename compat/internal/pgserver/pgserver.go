//go:build unix

// Package pgserver runs Debian's PostgreSQL on the loopback address, for tests to compare SolidGo with.
package pgserver

import (
	"crypto/rand"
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

	"github.com/solidgo/solidgo/compat/internal/must"
)

// Password is that of the administrator. It keeps the machine's other users out of the server.
var Password = rand.Text()

// Programs returns the folder of PostgreSQL's programs, version 15 if there are several.
func Programs(t testing.TB) string {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/15/bin/initdb")
	if len(found) == 0 {
		found, _ = filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	}
	if len(found) == 0 {
		must.BeInstalled(t, errors.New("PostgreSQL is not installed"), "apt-get install postgresql")
	}
	return filepath.Dir(found[len(found)-1])
}

// Server is a running cluster.
type Server struct {
	Port int

	programs, folder string
	owner            *syscall.Credential
}

// Start starts a new, empty cluster, whose administrator has the given name.
func Start(programs, admin string) (*Server, error) {
	// Not in a test's folder, whose parent another user cannot enter.
	folder, err := os.MkdirTemp("", "solidgo-postgres-")
	if err != nil {
		return nil, err
	}
	s := &Server{programs: programs, folder: folder}
	if err := s.start(admin); err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	return s, nil
}

func (s *Server) start(admin string) (err error) {
	if s.owner, err = giveToServerUser(s.folder); err != nil {
		return err
	}
	passwordFile := filepath.Join(s.folder, "password")
	if err := os.WriteFile(passwordFile, []byte(Password), 0o644); err != nil { // the folder is private
		return err
	}
	// In the C locale text compares by code point, as in SolidGo.
	if err := s.run("initdb", "--username="+admin, "--pwfile="+passwordFile, "--auth=scram-sha-256", "--locale=C", "--encoding=UTF8", "--no-sync"); err != nil {
		return err
	}
	if s.Port, err = freePort(); err != nil {
		return err
	}
	settings := []string{"", "port=" + strconv.Itoa(s.Port), "listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "jit=off", "work_mem=64MB", "timezone=UTC"}
	return s.run("pg_ctl", "start", "--wait", "--log", s.logFile(), "--options", strings.Join(settings, " -c "))
}

// Stop ends the server and removes its files.
func (s *Server) Stop() error {
	return errors.Join(s.run("pg_ctl", "stop", "--mode=immediate"), os.RemoveAll(s.folder))
}

func (s *Server) logFile() string { return filepath.Join(s.folder, "log") }

func (s *Server) run(program string, args ...string) error {
	command := exec.Command(filepath.Join(s.programs, program), append([]string{"--pgdata", filepath.Join(s.folder, "data")}, args...)...)
	command.Dir, command.SysProcAttr = s.folder, &syscall.SysProcAttr{Credential: s.owner}
	if output, err := command.CombinedOutput(); err != nil {
		logged, _ := os.ReadFile(s.logFile()) // absent if the server never ran
		return fmt.Errorf("%s: %w\n%s%s", program, err, output, logged)
	}
	return nil
}

// giveToServerUser gives the folder to the user postgres if the test runs as root, which PostgreSQL refuses to.
func giveToServerUser(folder string) (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	account, err := user.Lookup("postgres")
	if err != nil {
		return nil, err
	}
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return nil, err
	}
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, os.Chown(folder, uid, gid)
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
