package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/solidserver"
)

// listeners are where serve can be reached. Any of them may be nil.
type listeners struct {
	tcp, socket, monitor net.Listener
	port                 int
}

func defaultSocketDir() string {
	if runtime.GOOS == "windows" { // where a socket's mode keeps nobody out
		return ""
	}
	return os.TempDir()
}

func (p *program) listen(o *serveOptions) (l *listeners, err error) {
	const defaultPort = 5432
	l = &listeners{port: defaultPort}
	if o.listen != "" {
		address, err := net.ResolveTCPAddr("tcp", o.listen)
		if err != nil {
			return nil, err
		}
		if !address.IP.IsLoopback() && o.config.TLS == nil && !o.config.AllowPlaintext {
			return nil, fmt.Errorf("%s is not a loopback address, so it needs --tls-cert and --tls-key, or else --allow-plaintext", o.listen)
		}
		if l.tcp, err = net.Listen("tcp", address.String()); err != nil {
			return nil, err
		}
		l.port = l.tcp.Addr().(*net.TCPAddr).Port
	}
	if o.socketDir != "" {
		l.socket, err = solidserver.ListenUnix(filepath.Join(o.socketDir, ".s.PGSQL."+strconv.Itoa(l.port)))
	}
	if o.monitor != "" && err == nil {
		l.monitor, err = net.Listen("tcp", o.monitor)
	}
	if err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

func (l *listeners) close() {
	for _, listener := range []net.Listener{l.tcp, l.socket, l.monitor} {
		if listener != nil {
			_ = listener.Close() // the server may have closed it already
		}
	}
}

// announce prints a URL for each listener. The first line is all that a script needs to connect.
func (p *program) announce(l *listeners, madeUpPassword string, adminHasPassword bool) {
	if l.tcp != nil {
		address := *l.tcp.Addr().(*net.TCPAddr)
		if address.IP.IsUnspecified() {
			address.IP = net.IPv4(127, 0, 0, 1)
		}
		user := url.User("dba")
		if madeUpPassword != "" {
			user = url.UserPassword("dba", madeUpPassword)
		}
		fmt.Fprintln(p.out, &url.URL{Scheme: "postgres", User: user, Host: address.String(), Path: "/dba"})
	}
	setter := `solidgo DATABASE -c`
	if l.socket != nil {
		folder := filepath.Dir(l.socket.Addr().String())
		fmt.Fprintf(p.out, "postgres://dba@/dba?host=%s&port=%d\n", (&url.URL{Path: folder}).EscapedPath(), l.port)
		setter = fmt.Sprintf("psql -h %s -p %d -U dba -c", folder, l.port)
	}
	if l.monitor != nil {
		fmt.Fprintf(p.out, "http://%s/metrics\n", l.monitor.Addr())
	}
	if l.tcp != nil && !adminHasPassword {
		fmt.Fprintf(p.messages, "The user dba has no password, so it cannot log in over TCP. To give it one:\n  %s \"ALTER USER dba PASSWORD '...'\"\n", setter)
	}
}

// serve runs the server until it is told to stop or ctx ends, and then until its clients have left.
func (l *listeners) serve(ctx context.Context, server *solidserver.Server) (err error) {
	stopped := make(chan error, 3)
	for _, listener := range []net.Listener{l.tcp, l.socket} {
		if listener != nil {
			go func() { stopped <- server.Serve(listener) }()
		}
	}
	if l.monitor != nil {
		monitor := &http.Server{Handler: server.Monitor(), ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
		defer monitor.Close()
		go func() {
			if err := monitor.Serve(l.monitor); !errors.Is(err, http.ErrServerClosed) {
				stopped <- err
			}
		}()
	}
	select {
	case <-ctx.Done():
	case err = <-stopped:
	}
	return cmp.Or(err, server.Shutdown(ctx))
}
