package main

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// server is a running process with the URL of its database.
type server struct {
	*exec.Cmd
	url string
}

func (s server) stop() {
	if s.Process.Signal(os.Interrupt) != nil {
		_ = s.Process.Kill()
	}
	_ = s.Wait() // its status says nothing of the measurements
}

func output(command *exec.Cmd) (string, error) {
	text, err := command.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", filepath.Base(command.Path), err, text)
	}
	return string(text), nil
}

func newestPostgres() string {
	folders, _ := filepath.Glob("/usr/lib/postgresql/*/bin")
	if len(folders) == 0 {
		return ""
	}
	return folders[len(folders)-1]
}

func (b bench) solidgo() string { return filepath.Join(b.folder, "solidgo") }

// buildSolidGo builds the command in its own module, which has the libraries that it needs.
func (b bench) buildSolidGo() error {
	root, err := output(exec.CommandContext(b.ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/solidgo/solidgo"))
	if err == nil {
		_, err = output(exec.CommandContext(b.ctx, "go", "-C", strings.TrimSpace(root), "build", "-o", b.solidgo(), "./cmd/solidgo"))
	}
	return err
}

func (b bench) startSolidGo(database string) (server, error) {
	password := rand.Text()
	if database != ":memory:" {
		if _, err := output(exec.CommandContext(b.ctx, b.solidgo(), database, "-c", "ALTER USER dba PASSWORD '"+password+"'")); err != nil {
			return server{}, err
		}
	}
	s := server{Cmd: exec.Command(b.solidgo(), "serve", database, "--listen", "127.0.0.1:0", "--socket-dir", "")}
	s.Env, s.Stderr = append(os.Environ(), "SOLIDGO_PASSWORD="+password), os.Stderr
	printed, err := s.StdoutPipe()
	if err == nil {
		err = s.Start()
	}
	if err != nil {
		return server{}, err
	}
	line, err := bufio.NewReader(printed).ReadString('\n')
	if err != nil {
		s.stop()
		return server{}, fmt.Errorf("solidgo serve printed no URL: %w", err)
	}
	s.url = strings.Replace(strings.TrimSpace(line), "dba@", "dba:"+password+"@", 1) + "?sslmode=disable"
	return s, nil
}

// startPostgres starts a new cluster, with as much cache as SolidGo has and otherwise its defaults.
func (b bench) startPostgres() (server, error) {
	data, passwordFile, password := filepath.Join(b.folder, "postgres"), filepath.Join(b.folder, "password"), rand.Text()
	if err := errors.Join(os.Mkdir(data, 0o700), os.WriteFile(passwordFile, []byte(password), 0o600)); err != nil {
		return server{}, err
	}
	port, err := freePort()
	if err != nil {
		return server{}, err
	}
	initdb := exec.CommandContext(b.ctx, filepath.Join(b.postgresBin, "initdb"), "-N", "-U", "dba", "-A", "scram-sha-256", "--pwfile", passwordFile, "-E", "UTF8", "--locale=C", data)
	s := server{
		Cmd: exec.Command(filepath.Join(b.postgresBin, "postgres"), "-D", data, "-h", "127.0.0.1", "-p", port, "-k", "", "-c", "shared_buffers=256MB"),
		url: fmt.Sprintf("postgres://dba:%s@127.0.0.1:%s/postgres?sslmode=disable", password, port),
	}
	initdb.Dir, s.Dir = data, data
	if err := dropRoot([]*exec.Cmd{initdb, s.Cmd}, b.folder, data, passwordFile); err != nil {
		return server{}, err
	}
	if _, err := output(initdb); err != nil {
		return server{}, err
	}
	if err := s.Start(); err != nil {
		return server{}, err
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		conn, err := pgconn.Connect(b.ctx, s.url)
		if err == nil {
			return s, conn.Close(b.ctx)
		}
		if time.Now().After(deadline) || b.ctx.Err() != nil {
			s.stop()
			return server{}, err
		}
	}
}

func freePort() (string, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port), l.Close()
}
