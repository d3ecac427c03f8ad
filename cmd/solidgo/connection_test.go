package main

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

const serverPassword = "xyzzy"

// serveOn serves a new database in memory until the test ends.
func serveOn(t *testing.T, listener net.Listener, config solidserver.Config) {
	t.Helper()
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:"})
	must.Succeed(t, err)
	config.AdminPassword = serverPassword
	server, err := solidserver.New(connector, config)
	must.Succeed(t, err)
	go server.Serve(listener)
	t.Cleanup(func() {
		server.Close()
		connector.Close()
	})
}

// newServer returns the URL of a new server, with its password.
func newServer(t *testing.T, config solidserver.Config) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	serveOn(t, listener, config)
	return fmt.Sprintf("postgres://dba:%s@%s/dba", serverPassword, listener.Addr())
}

var connectionNumber = regexp.MustCompile(`connection \d+`)

// byDialect matches <<solid's|postgres's>>, where the dialects word an error differently.
var byDialect = regexp.MustCompile(`<<(?P<solid>[^|\n]*)\|(?P<postgres>[^|\n]*)>>`)

// TestBothConnections runs each case of testdata/sessions.txt in both dialects, embedded and through a server.
// A case is a line "== name | flags", a script, a line "--" and all that is printed. A line "-- status N" ends a failure.
func TestBothConnections(t *testing.T) {
	cases, err := os.ReadFile("testdata/sessions.txt")
	must.Succeed(t, err)
	for _, text := range strings.Split("\n"+string(cases), "\n== ")[1:] {
		title, text, _ := strings.Cut(text, "\n")
		name, flags, _ := strings.Cut(title, " | ")
		script, want, _ := strings.Cut(text, "\n--\n")
		for _, dialect := range []string{"solid", "postgres"} {
			for _, way := range []string{"embedded", "remote"} {
				t.Run(name+"/"+dialect+"/"+way, func(t *testing.T) {
					t.Chdir(t.TempDir())
					target := ":memory:"
					if way == "remote" {
						target = newServer(t, solidserver.Config{})
					}
					var screen strings.Builder
					args := append([]string{target, "--dialect", dialect}, strings.Fields(flags)...)
					if status := run(t.Context(), args, strings.NewReader(script), &screen, &screen); status != 0 {
						fmt.Fprintln(&screen, "-- status", status)
					}
					got := connectionNumber.ReplaceAllString(screen.String(), "connection N")
					equal(t, strings.TrimRight(got, "\n"), strings.TrimRight(byDialect.ReplaceAllString(want, "$"+dialect), "\n"))
				})
			}
		}
	}
}
