package solidserver

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// ListenUnix listens on a Unix socket of mode 0600, through which dba needs no password. It replaces a socket that nobody
// listens on. For PostgreSQL's clients the path must end in .s.PGSQL.5432, or in another port that they are given.
func ListenUnix(path string) (net.Listener, error) {
	l, err := listenPrivately(path)
	if err != nil {
		return nil, sqlerr.Wrap(err, sqlerr.IOError, "cannot listen on the socket %q", path)
	}
	return l, nil
}

// listenPrivately makes the socket in a closed folder, so that it is never open to others, and then links it into place.
func listenPrivately(path string) (net.Listener, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := removeIfStale(path); err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(filepath.Dir(path), ".")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	hidden := filepath.Join(folder, "s")
	l, err := net.ListenUnix("unix", &net.UnixAddr{Name: hidden, Net: "unix"})
	if err != nil {
		return nil, err
	}
	l.SetUnlinkOnClose(false)
	if err = os.Chmod(hidden, 0o600); err == nil {
		err = os.Link(hidden, path)
	}
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return &linkedListener{Listener: l, address: net.UnixAddr{Name: path, Net: "unix"}}, nil
}

func removeIfStale(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("a file of that name exists")
	}
	conn, err := net.Dial("unix", path)
	switch {
	case err == nil:
		return errors.Join(errors.New("another server is listening there"), conn.Close())
	case !errors.Is(err, syscall.ECONNREFUSED):
		return err
	}
	return os.Remove(path)
}

// linkedListener is a socket under another name than it was made with.
type linkedListener struct {
	net.Listener
	address net.UnixAddr
	unlink  sync.Once
}

func (l *linkedListener) Addr() net.Addr { return &l.address }

func (l *linkedListener) Close() (err error) {
	l.unlink.Do(func() { err = os.Remove(l.address.Name) })
	return errors.Join(err, l.Listener.Close())
}
