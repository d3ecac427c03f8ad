package main

import (
	"context"
	"crypto/tls"
	"encoding/pem"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func TestPasswordsOfServers(t *testing.T) {
	url := newServer(t, solidserver.Config{})
	succeed(t, url, "-c", "CREATE USER ann PASSWORD 'a/b@c'")
	bare := strings.Replace(url, "dba:"+serverPassword+"@", "", 1)
	for _, name := range []string{"PGPASSWORD", "PGUSER", passwordVariable} {
		t.Setenv(name, "")
	}
	t.Setenv("PGPASSFILE", newFile(t, "pgpass", ""))
	fail(t, []string{bare, "-c", "SELECT 1"}, "28P01", passwordVariable)
	equal(t, query(t, strings.Replace(bare, "postgres://", "postgresql://ann:a%2Fb%40c@", 1), "SELECT current_user"), "ann\n")
	for name, text := range map[string]string{"PGPASSWORD": serverPassword, passwordVariable: serverPassword, "PGPASSFILE": newFile(t, "pgpass", "*:*:*:dba:"+serverPassword)} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(name, text)
			equal(t, query(t, bare, "SELECT current_user"), "dba\n")
		})
	}
	t.Setenv(passwordVariable, "a/b@c")
	contains(t, succeed(t, bare, "-U", "ann", "-c", `\conninfo`), `user "ann"`)
	contains(t, succeed(t, url, "-c", `\c - ann`, "-c", "SELECT current_user"), "ann")
	fail(t, []string{url, "--read-only", "-c", "CREATE TABLE t (a INT)"}, "25006")
}

func TestNoPasswordIsShown(t *testing.T) {
	url := newServer(t, solidserver.Config{})
	with := func(password string) string { return strings.Replace(url, serverPassword, password, 1) }
	for want, args := range map[string][]string{
		"without TLS":         {url, "-c", `\conninfo`},
		"28P01":               {with("xyzzy2")},
		"3D000":               {url + "x"},
		"write / as %2F":      {with("1/xyzzy")},
		"@ as %40":            {with("a@xyzzy")},
		"%25":                 {with("xyzzy%")},
		"sslmode":             {url + "?sslmode=perhaps&password=xyzzy"},
		"must start with":     {strings.Replace(url, "postgres", "postgre", 1)},
		"unexpected argument": {":memory:", url},
		"no such file":        {"-f", url},
		"use pg_dump":         {"dump", url},
		"backup -s PATH":      {"backup", url, "copy.db"},
		"nothing after":       {"-c", `\c ` + url + " ann"},
		"42601":               {"-v", "secret=xyzzy", "-c", "CREATE USER u PASSWORD :'secret' oops"},
	} {
		o := solidgoWith("", args...)
		if contains(t, o.out+o.messages, want); strings.Contains(o.out+o.messages, serverPassword) {
			t.Errorf("solidgo %q shows the password:\n%s", args, o.out+o.messages)
		}
	}
}

func TestTLS(t *testing.T) {
	web := httptest.NewUnstartedServer(nil) // for its certificate, which is good for the loopback address
	web.StartTLS()
	web.Close()
	root := newFile(t, "root.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw})))
	url := newServer(t, solidserver.Config{TLS: &tls.Config{Certificates: web.TLS.Certificates}})
	contains(t, succeed(t, url+"?sslmode=verify-full&sslrootcert="+root, "-c", `\conninfo`), "with TLS 1.3")
	fail(t, []string{url + "?sslmode=verify-full", "-c", "SELECT 1"}, "cannot connect", "certificate")
	fail(t, []string{newServer(t, solidserver.Config{}) + "?sslmode=require", "-c", "SELECT 1"}, "cannot connect", "TLS")
}

func TestUnixSocket(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a socket's mode keeps nobody out there")
	}
	folder, err := os.MkdirTemp("", "a b") // the path of a socket must be short
	must.Succeed(t, err)
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, ".s.PGSQL.7")
	listener, err := solidserver.ListenUnix(path)
	must.Succeed(t, err)
	serveOn(t, listener, solidserver.Config{})
	for _, target := range []string{path, "postgres:///dba?port=7&host=" + strings.ReplaceAll(folder, " ", "%20")} {
		contains(t, succeed(t, target, "-c", `\conninfo`), `user "dba" through the socket `+path)
	}
	equal(t, succeed(t, "check", path), "ok\n")
}

func TestChangingTheConnection(t *testing.T) {
	url := newServer(t, solidserver.Config{})
	o := solidgoWith("\\conninfo\n\\c "+url+"\nCREATE TABLE t (a INT);\n\\c missing\nBEGIN;\n\\c dba\nINSERT INTO t VALUES (1); COMMIT;", "--keep-going")
	equal(t, o.out, `Connected to database "dba" as user "dba" in memory. The dialect is solid.`+"\n")
	contains(t, o.messages, "stdin:4: ", "3D000", "stdin:6: error: a new connection would roll back")
	equal(t, query(t, url, "TABLE t"), "1\n")
}

func TestNoServer(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	defer listener.Close()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			conn.Close()
		}
	}()
	fail(t, []string{"postgres://" + listener.Addr().String(), "-c", "SELECT 1"}, "cannot connect", listener.Addr().String())
}

func TestLostConnectionStopsAScript(t *testing.T) {
	o := solidgoWith("SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(60);\n\\echo not reached", newServer(t, solidserver.Config{}), "--keep-going")
	if contains(t, o.messages, "57P01"); o.status != statusFailed || o.out != "" {
		t.Errorf("status %d, and the output is %q", o.status, o.out)
	}
}

func TestInterruptCancelsOnTheServer(t *testing.T) {
	url := newServer(t, solidserver.Config{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var messages strings.Builder
	status := make(chan int)
	go func() { status <- run(ctx, []string{url, "-c", "SELECT pg_sleep(600)"}, nil, io.Discard, &messages) }()
	for query(t, url, "SELECT count(*) FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(600)' AND state = 'active'") == "0\n" {
	}
	cancel()
	if got := <-status; got != statusInterrupted {
		t.Errorf("status %d", got)
	}
	contains(t, messages.String(), "57014")
}
