package admin

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// netBackup sends a backup to a server that the command itself must name. A backup needs no log, so the words about logs do nothing.
func (c *call) netBackup() error {
	server, wait := c.servers()[0], c.accept("-s")
	_ = c.accept("delete_logs") || c.accept("keep_logs")
	c.choose("connect")
	url, name := c.word("the URL of a server"), filepath.Base(cmp.Or(c.Path, "memory"))
	if name = strings.TrimSuffix(name, filepath.Ext(name)); c.accept("dir") {
		name = c.word("a name for the backup")
	}
	c.end()
	shown, err := server.Destination(url)
	if err != nil {
		panic(err)
	}
	if !wait && c.backupIsActive(true) {
		c.lines = append(c.lines, Line{backupActive, "A backup is already active"})
		return nil
	}
	s := c.Server
	b := &backup{path: shown, remote: true, write: func(ctx context.Context) error {
		return s.withTemporaryBackup(ctx, func(path string) error { return server.SendBackup(ctx, url, name, path) })
	}}
	return c.runBackup(b, wait)
}

// withTemporaryBackup makes a backup for the time of use: beside the database, where there is likelier to be room, if it can.
func (s *Server) withTemporaryBackup(ctx context.Context, use func(path string) error) error {
	const pattern = ".netbackup-"
	parent := ""
	if s.Path != "" && !s.ReadOnly {
		parent = filepath.Dir(s.Path)
	}
	folder, err := os.MkdirTemp(parent, pattern)
	if err != nil {
		return sqlerr.Wrap(err, sqlerr.IOError, "cannot make room for the backup")
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "backup.db")
	if err := s.writeBackup(ctx, path); err != nil {
		return err
	}
	return use(path)
}

// acceptNetBackup takes the word netbackup, which needs a server.
func (c *call) acceptNetBackup() bool { return c.accept("netbackup") && len(c.servers()) > 0 }

func (c *call) netBackupList() error {
	c.servers()
	return c.listBackups(true)
}
