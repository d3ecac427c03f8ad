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

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const (
	maxListedBackups = 20
	// backupActive is solidDB's RC for a backup that is under way.
	backupActive = 14003
)

// backup is one attempt. Server.mu guards ended and err.
type backup struct {
	path           string
	started, ended time.Time
	err            error
	cancel         context.CancelCauseFunc
	done           chan struct{}
}

func (b *backup) active() bool { return b.ended.IsZero() }

// Backup writes the committed state to a new file.
func (s *Server) Backup(ctx context.Context, path string) error {
	if path == "" {
		return sqlerr.New(sqlerr.InvalidParameterValue, "a backup needs the name of a file")
	}
	return s.startBackup(ctx, path)()
}

// startBackup lists a backup as active, and returns its work.
func (s *Server) startBackup(ctx context.Context, path string) (work func() error) {
	b := &backup{path: path, started: time.Now(), done: make(chan struct{})}
	target := s.absolute(path)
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
		err := sqlerr.Protect(func() error { return s.writeBackup(ctx, target) })
		s.mu.Lock()
		if b.ended, b.err = time.Now(), err; err == nil {
			s.lastBackup = b.ended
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
	path, busy := c.backupDirectory, slices.ContainsFunc(c.backups, (*backup).active)
	c.mu.Unlock()
	isDirectory := !c.more()
	if !isDirectory {
		path = c.path()
		info, err := os.Stat(path)
		isDirectory = err == nil && info.IsDir() || filepath.Ext(path) == ""
	} else if path == "" {
		c.usage("a path, unless the parameter general.backupdirectory is set")
	}
	if busy && !wait {
		c.lines = append(c.lines, Line{backupActive, "A backup is already active"})
		return nil
	}
	if isDirectory {
		var err error
		if path, err = c.freeNameIn(path); err != nil {
			return err
		}
	}
	if !wait {
		work := c.startBackup(context.Background(), path)
		c.tasks.Go(func() { _ = work() }) // it logs and lists its own failure
		c.say("Backup started: %s", path)
		return nil
	}
	err := c.Backup(c.ctx, path)
	if err == nil {
		c.say("Backup completed: %s", path)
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
	c.refuseNetBackup()
	c.accept("backup")
	c.end()
	c.mu.Lock()
	defer c.mu.Unlock()
	aborted := 0
	for _, b := range c.backups {
		if b.active() {
			b.cancel(sqlerr.New(sqlerr.QueryCanceled, "the backup was aborted by an administrator"))
			aborted++
		}
	}
	c.say("%s aborted", plural(aborted, "backup"))
	return nil
}

func (c *call) refuseNetBackup() {
	if c.accept("netbackup") {
		panic(sqlerr.Unsupported("a backup over the network"))
	}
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

func (c *call) backupStatus() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.backups) == 0 {
		c.say("SUCCESS")
	} else {
		c.lines = append(c.lines, c.backups[len(c.backups)-1].status())
	}
}

func (c *call) backupList() error {
	c.end()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, b := range c.backups {
		if b.err != nil {
			c.say("%s ERROR %s: %v", formatTime(b.started), b.path, b.err)
		} else {
			c.say("%s %s %s", formatTime(b.started), b.status().Text, b.path)
		}
	}
	return nil
}
