package admin

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const (
	maxListedBackups = 20
	// backupActive is solidDB's RC for a backup that is under way.
	backupActive = 14003
)

// backup is one attempt. Server.mu guards ended, err and number.
type backup struct {
	path           string // or the URL of another server
	remote         bool
	write          func(context.Context) error
	started, ended time.Time
	err            error
	number         int // among the completed backups; 0 for any other
	cancel         context.CancelCauseFunc
	done           chan struct{}
}

func (b *backup) active() bool { return b.ended.IsZero() }

// Backup writes the committed state to a new file.
func (s *Server) Backup(ctx context.Context, path string) error {
	if path == "" {
		return sqlerr.New(sqlerr.InvalidParameterValue, "a backup needs the name of a file")
	}
	return s.startBackup(ctx, s.localBackup(path))()
}

func (s *Server) localBackup(path string) *backup {
	target := s.absolute(path)
	return &backup{path: path, write: func(ctx context.Context) error { return s.writeBackup(ctx, target) }}
}

// backupsOf lists the local backups or the remote ones. The caller holds s.mu.
func (s *Server) backupsOf(remote bool) []*backup {
	return slices.DeleteFunc(slices.Clone(s.backups), func(b *backup) bool { return b.remote != remote })
}

// CompletedBackups lists the local backups that succeeded, of those that are still remembered.
func (s *Server) CompletedBackups() (list []reader.Backup) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, b := range s.backupsOf(false) {
		if b.number > 0 {
			list = append(list, reader.Backup{Number: b.number, Ended: b.ended, Path: b.path})
		}
	}
	return list
}

func (s *Server) backupIsActive(remote bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(s.backupsOf(remote), (*backup).active)
}

// startBackup lists a backup as active, and returns its work.
func (s *Server) startBackup(ctx context.Context, b *backup) (work func() error) {
	path := b.path
	b.started, b.done = time.Now(), make(chan struct{})
	ctx, b.cancel = context.WithCancelCause(ctx)
	s.mu.Lock()
	if i := slices.IndexFunc(s.backups, func(b *backup) bool { return !b.active() }); i >= 0 && len(s.backups) >= maxListedBackups {
		s.backups = slices.Delete(s.backups, i, i+1)
	}
	s.backups = append(s.backups, b)
	s.mu.Unlock()
	s.Events.Announce(event.Notice{Event: event.BackupRequest, Text: path})

	return func() error {
		defer b.cancel(nil)
		s.Events.Announce(event.Notice{Event: event.Backup, Number: state(true), Text: path})
		err := sqlerr.Protect(func() error { return b.write(ctx) })
		s.mu.Lock()
		if b.ended, b.err = time.Now(), err; err == nil {
			latest := slices.MaxFunc(s.backups, func(x, y *backup) int { return x.number - y.number })
			s.lastBackup, b.number = b.ended, latest.number+1
		}
		s.mu.Unlock()
		close(b.done)
		if err != nil {
			s.logMessage(slog.LevelError, "backup failed", slog.String("path", path), slog.String("error", err.Error()))
			return err
		}
		s.logMessage(slog.LevelInfo, "backup completed", slog.String("path", path), slog.Duration("duration", time.Since(b.started)))
		s.Events.Announce(event.Notice{Event: event.Backup, Number: state(false), Text: path})
		return nil
	}
}

// awaitBackups waits for the backups that are under way.
func (s *Server) awaitBackups() {
	s.mu.Lock()
	backups := slices.Clone(s.backups)
	s.mu.Unlock()
	for _, b := range backups {
		<-b.done
	}
}

func (s *Server) writeBackup(ctx context.Context, path string) error {
	if err := s.checkNotOwn(path); err != nil {
		return err
	}
	if err := s.Host.SaveCatalog(ctx); err != nil {
		return err
	}
	return s.Store.Backup(ctx, s.FS, path)
}

func (c *call) backup() error {
	wait := c.accept("-s")
	c.mu.Lock()
	path := c.backupDirectory
	c.mu.Unlock()
	isDirectory := !c.more()
	if !isDirectory {
		path = c.path()
		info, err := os.Stat(path)
		isDirectory = err == nil && info.IsDir() || filepath.Ext(path) == ""
	} else if path == "" {
		c.usage("a path, unless the parameter general.backupdirectory is set")
	}
	if !wait && c.backupIsActive(false) {
		c.lines = append(c.lines, Line{backupActive, "A backup is already active"})
		return nil
	}
	if isDirectory {
		var err error
		if path, err = c.freeNameIn(path); err != nil {
			return err
		}
	}
	return c.runBackup(c.localBackup(path), wait)
}

func (c *call) runBackup(b *backup, wait bool) error {
	if !wait {
		work := c.startBackup(context.Background(), b)
		c.tasks.Go(func() { _ = work() }) // it logs and lists its own failure
		c.say("Backup started: %s", b.path)
		return nil
	}
	err := c.startBackup(c.ctx, b)()
	if err == nil {
		c.say("Backup completed: %s", b.path)
	}
	return err
}

// freeNameIn makes a directory if need be, and returns a path in it that is named after the database and not yet taken.
func (s *Server) freeNameIn(directory string) (string, error) {
	if s.FS == vfs.OS() {
		if err := vfs.MakeFolders(directory); err != nil {
			return "", sqlerr.Wrap(err, sqlerr.IOError, "cannot make the backup directory")
		}
	}
	name := filepath.Base(cmp.Or(s.Path, "memory.db"))
	extension := filepath.Ext(name)
	path := filepath.Join(directory, name)
	for n := 2; s.checkNotOwn(path) != nil || s.exists(path); n++ {
		path = filepath.Join(directory, fmt.Sprintf("%s.%d%s", strings.TrimSuffix(name, extension), n, extension))
	}
	return path, nil
}

func (c *call) abort() error {
	remote := c.acceptNetBackup()
	_ = remote || c.accept("backup")
	c.end()
	c.mu.Lock()
	defer c.mu.Unlock()
	aborted := 0
	for _, b := range c.backupsOf(remote) {
		if b.active() {
			b.cancel(sqlerr.New(sqlerr.QueryCanceled, "the backup was aborted by an administrator"))
			aborted++
		}
	}
	c.say("%s aborted", plural(aborted, "backup"))
	return nil
}

func (b *backup) status() Line {
	switch {
	case b.active():
		return Line{backupActive, "ACTIVE"}
	case b.err != nil:
		return Line{errorNumber(b.err), "ERROR"}
	}
	return Line{0, "SUCCESS"}
}

func (c *call) backupStatus(remote bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if backups := c.backupsOf(remote); len(backups) == 0 {
		c.say("SUCCESS")
	} else {
		c.lines = append(c.lines, backups[len(backups)-1].status())
	}
}

func (c *call) backupList() error { return c.listBackups(false) }

func (c *call) listBackups(remote bool) error {
	c.end()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, b := range c.backupsOf(remote) {
		if b.err != nil {
			c.say("%s ERROR %s: %v", formatTime(b.started), b.path, b.err)
		} else {
			c.say("%s %s %s", formatTime(b.started), b.status().Text, b.path)
		}
	}
	return nil
}
