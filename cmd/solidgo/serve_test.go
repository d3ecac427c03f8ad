package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo/internal/testing/must"
)

// startServer runs serve on a free port. It returns the URLs that it prints, and what waits for its end.
func startServer(t *testing.T, lines int, args ...string) (urls []string, wait func() outcome) {
	t.Helper()
	printed, out := io.Pipe()
	ended := make(chan outcome, 1)
	go func() {
		defer out.Close()
		var messages bytes.Buffer
		status := run(t.Context(), append([]string{"serve", "--listen", "127.0.0.1:0", "--socket-dir", ""}, args...), nil, out, &messages)
		ended <- outcome{status: status, messages: messages.String()}
	}()
	for scanner := bufio.NewScanner(printed); len(urls) < lines; urls = append(urls, scanner.Text()) {
		if !scanner.Scan() {
			t.Fatal((<-ended).messages)
		}
	}
	return urls, func() outcome { return <-ended }
}

func remotely(t *testing.T, url string, statements ...string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must.Succeed(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	for _, sql := range statements {
		_, err := conn.Exec(t.Context(), sql)
		must.Succeed(t, err)
	}
	return conn
}

func TestServeMemory(t *testing.T) {
	t.Setenv(passwordVariable, "")
	urls, wait := startServer(t, 2, ":memory:", "--monitor", "127.0.0.1:0", "--dialect", "solid", "-c", "application_name=given")
	conn := remotely(t, urls[0], "SELECT TOP 1 1")
	equal(t, conn.PgConn().ParameterStatus("application_name"), "given")
	response, err := http.Get(urls[1])
	must.Succeed(t, err)
	defer response.Body.Close()
	metrics, err := io.ReadAll(response.Body)
	must.Succeed(t, err)
	contains(t, string(metrics), "solidgo_server_clients 1\n")
	remotely(t, urls[0], "ADMIN COMMAND 'shutdown'")
	if o := wait(); o.status != 0 {
		t.Error(o.messages)
	}

	t.Setenv(passwordVariable, "chosen")
	urls, wait = startServer(t, 1, ":memory:")
	remotely(t, strings.Replace(urls[0], "dba@", "dba:chosen@", 1), "ADMIN COMMAND 'shutdown'")
	if wait(); strings.Contains(urls[0], "chosen") {
		t.Errorf("the password was shown in %s", urls[0])
	}
}

func TestServeFolderUntilSignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs a Unix socket and a signal")
	}
	t.Setenv(passwordVariable, "only for memory")
	sockets, err := os.MkdirTemp("", "")
	must.Succeed(t, err)
	defer os.RemoveAll(sockets)
	folder := filepath.Join(t.TempDir(), "all")
	urls, wait := startServer(t, 2, folder+"/", "--socket-dir", sockets)
	if conn, err := pgx.Connect(t.Context(), strings.Replace(urls[0], "dba@", "dba:only%20for%20memory@", 1)); err == nil {
		conn.Close(t.Context())
		t.Error("dba logged in over TCP without a password of its own")
	}
	remotely(t, urls[1], "CREATE DATABASE app", "ALTER USER dba PASSWORD 'set'")
	remotely(t, strings.TrimSuffix(strings.Replace(urls[0], "dba@", "dba:set@", 1), "dba")+"app", "CREATE TABLE t AS SELECT 1 AS a", "BEGIN; DELETE FROM t")

	self, err := os.FindProcess(os.Getpid())
	must.Succeed(t, err)
	must.Succeed(t, self.Signal(syscall.SIGTERM))
	o := wait()
	if contains(t, o.messages, "ALTER USER dba PASSWORD"); o.status != 0 {
		t.Errorf("status %d", o.status)
	}
	equal(t, query(t, filepath.Join(folder, "app.db"), "TABLE t"), "1\n")
	if left, _ := os.ReadDir(sockets); len(left) > 0 {
		t.Errorf("%v was left", left)
	}
}

func TestServeRefusesWhatIsUnsafeOrWrong(t *testing.T) {
	local := []string{"serve", ":memory:", "--listen", "127.0.0.1:0", "--socket-dir", ""}
	fail(t, []string{"serve", ":memory:", "--listen", "192.0.2.1:0"}, "--tls-cert", "--allow-plaintext")
	fail(t, append(local, "--tls-cert", "none.pem", "--tls-key", "none.pem"), "cannot load the certificate")
	fail(t, append(local, "--dialect", "oracle"), "solid or postgres")
	fail(t, append(local, "--max-connections", "-1"), "negative")
}

func TestServeFlagsStay(t *testing.T) {
	manual, err := os.ReadFile("../../docs/server.md")
	must.Succeed(t, err)
	flags := strings.Fields(`--allow-plaintext --dialect --listen --login-timeout --max-connections --max-message --max-prepared
		--monitor -c --set --socket-dir --tls-cert --tls-key --write-timeout`)
	contains(t, succeed(t, "serve", "--help"), flags...)
	contains(t, string(manual), flags...)
}
