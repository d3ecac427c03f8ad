package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// Fork returns an independent copy of an in-memory store, as reopening would
// leave it: with the committed state, and with transient tables empty. The two
// share pages until one changes them.
func (s *Store) Fork() (*Store, error) {
	if s.fs != nil {
		return nil, sqlerr.Unsupported("forking a database that is in a file")
	}
	s.purgeAll() // once here, rather than in every fork
	var fork *Store
	m, err := s.withWritersPaused(func(*manifest) { fork = newStore(s.pager.Fork(), s.options) })
	if err != nil {
		return nil, err
	}
	err = sqlerr.Protect(func() error {
		_, err := (&replayer{store: fork}).restore(m.encode())
		return err
	})
	if err != nil {
		fork.Close()
		return nil, err
	}
	return fork, nil
}

// Backup writes the committed state to a new database file, beside running writers. The file
// appears complete or not at all, has the permissions of the data file, and never replaces another.
func (s *Store) Backup(ctx context.Context, files vfs.FS, path string) error {
	if existing, err := files.Open(path, vfs.ReadOnly); err == nil {
		existing.Close()
		return backupExists(path)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	pages, err := s.pinPages(ctx)
	if err != nil {
		return err
	}
	defer pages.Release()
	file, partial, err := createPartial(files, path)
	if err != nil {
		return err
	}
	file.SetAccess(s.Access())
	if err = cmp.Or(writeBackup(ctx, pages, file), file.Close()); err == nil {
		err = files.Rename(partial, path)
	}
	if err != nil {
		files.Remove(partial)
		if errors.Is(err, fs.ErrExist) {
			return backupExists(path)
		}
		return err
	}
	if err = files.SyncDir(path); err != nil {
		files.Remove(path) // so that the same backup can be tried again
	}
	return err
}

func backupExists(path string) error {
	return sqlerr.New(sqlerr.DuplicateObject, "backup file %q already exists", path)
}

// createPartial makes the file that holds a backup until it is complete. One that is there
// already may be another backup's, or anything else of the user's, so it is left alone.
func createPartial(files vfs.FS, path string) (file vfs.File, name string, err error) {
	name = path + "-partial"
	for n := 2; ; n++ {
		if file, err = files.Open(name, vfs.CreateNew); !errors.Is(err, fs.ErrExist) {
			return file, name, err
		}
		name = fmt.Sprintf("%s-%d-partial", path, n)
	}
}

func (s *Store) pinPages(ctx context.Context) (pages *pager.Snapshot, err error) {
	if s.log == nil {
		_, err = s.withWritersPaused(func(m *manifest) { pages = s.pager.Capture(m.encode(), s.fs) })
		return pages, err
	}
	if err := s.AwaitCheckpoint(ctx); err != nil {
		return nil, err
	}
	return s.pager.Pin(), nil
}

func writeBackup(ctx context.Context, pages *pager.Snapshot, file vfs.File) error {
	if _, err := pages.WriteTo(cancelableWriter{ctx, io.NewOffsetWriter(file, 0)}); err != nil {
		return err
	}
	return file.Sync()
}

type cancelableWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w cancelableWriter) Write(b []byte) (int, error) {
	if w.ctx.Err() != nil {
		return 0, sqlerr.Canceled(w.ctx)
	}
	return w.to.Write(b)
}
