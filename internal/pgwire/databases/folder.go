package databases

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const extension = ".db"

// FirstFile is the name of the first database in a folder that holds them all.
const FirstFile = "dba" + extension

// pathOf returns the file of a database. Whatever could lead out of the folder, or mean something to a file system, is percent-encoded.
func (s *Set) pathOf(name string) string {
	var file strings.Builder
	for _, c := range []byte(name) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || c == '-' || c == '.' && file.Len() > 0 {
			file.WriteByte(c)
		} else {
			fmt.Fprintf(&file, "%%%02X", c)
		}
	}
	return filepath.Join(s.folder, file.String()+extension)
}

// readFolder lists the files of the folder as members, and opens none.
func (s *Set) readFolder() error {
	entries, err := os.ReadDir(s.folder)
	if err != nil {
		return sqlerr.Wrap(err, sqlerr.IOError, "cannot read the folder of the databases")
	}
	first, _ := os.Stat(s.handle.Options.Path)
	for _, entry := range entries {
		path := filepath.Join(s.folder, entry.Name())
		name, err := url.PathUnescape(strings.TrimSuffix(entry.Name(), extension))
		if err != nil || s.pathOf(name) != path {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !os.SameFile(info, first) {
			s.serial++
			s.others[name] = &member{name: name, number: s.serial}
		}
	}
	return nil
}

func (s *Set) openFile(m *member, mustExist bool) error {
	o := s.handle.Options
	db, err := engine.Open(engine.Options{Path: s.pathOf(m.name), MustExist: mustExist, ReadOnly: o.ReadOnly, CacheBytes: o.CacheBytes})
	if err == nil {
		s.adopt(m, db)
	}
	return err
}

// requireNoFile keeps a new member from taking over a file that came later than the server, or whose name differs only in case.
func (s *Set) requireNoFile(m *member) error {
	if s.folder == "" {
		return nil
	}
	if _, err := os.Lstat(s.pathOf(m.name)); !errors.Is(err, fs.ErrNotExist) {
		return sqlerr.New(sqlerr.DuplicateCatalog, "the file of database %q already exists", m.name)
	}
	return nil
}

// removeFile removes a closed database, and then the logs that a crash may have left beside it.
func (s *Set) removeFile(m *member) error {
	if s.folder == "" {
		return nil
	}
	path := s.pathOf(m.name)
	for _, file := range []string{path, path + "-wal0", path + "-wal1"} {
		if err := os.Remove(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return sqlerr.Wrap(err, sqlerr.IOError, "cannot remove database %q", m.name)
		}
	}
	return vfs.OS().SyncDir(path)
}

// moveFile renames the file of a member that has no clients. Opening and closing it first leaves no log behind.
func (s *Set) moveFile(from, to *member) error {
	if err := s.requireNoFile(to); err != nil {
		return err
	}
	if from.db == nil {
		if err := s.openFile(from, true); err != nil {
			return err
		}
	}
	if err := s.shut(from); err != nil {
		return err
	}
	return place(s.pathOf(from.name), s.pathOf(to.name))
}

func place(from, to string) error {
	if err := vfs.OS().Rename(from, to); err != nil {
		return err
	}
	return vfs.OS().SyncDir(to)
}

// ReceiveBackup keeps a backup, once it has passed its check, as a new database of the folder. open is called when the
// sender may begin. The database gets the name that is asked for, with a number added if that is taken.
func (l *Login) ReceiveBackup(ctx context.Context, asked string, open func() io.Reader) error {
	s := l.set
	return l.manage("receiving a backup", func() error {
		if s.folder == "" {
			return sqlerr.New(sqlerr.NotInPrerequisiteState, "only a server of a folder can receive a backup")
		}
		incoming, err := os.MkdirTemp(s.folder, ".incoming-")
		if err != nil {
			return sqlerr.Wrap(err, sqlerr.IOError, "cannot make room for the backup")
		}
		defer os.RemoveAll(incoming)
		path := filepath.Join(incoming, "backup")
		if err := writeFile(path, open()); err != nil {
			return err
		}
		if err := checkFile(ctx, path); err != nil {
			return err
		}
		return s.addFile(path, asked)
	})
}

func writeFile(path string, content io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		_, err = io.Copy(file, content)
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if _, isFile := errors.AsType[*fs.PathError](err); isFile {
		return sqlerr.Wrap(err, sqlerr.IOError, "cannot write the backup")
	}
	return err
}

// checkFile verifies the pages and the indexes. The constraints may call Go functions that only the sender has.
func checkFile(ctx context.Context, path string) error {
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		return sqlerr.Corrupt("the backup is empty")
	}
	db, err := engine.Open(engine.Options{Path: path, MustExist: true, ReadOnly: true})
	if err != nil {
		return err
	}
	return errors.Join(db.Admin().Store.Check(ctx), db.Close())
}

func (s *Set) addFile(path, asked string) error {
	m, err := s.reserve(asked)
	for n := 2; sqlerr.Is(err, sqlerr.DuplicateCatalog); n++ {
		m, err = s.reserve(fmt.Sprintf("%s_%d", asked, n))
	}
	if err != nil {
		return err
	}
	defer m.mu.Unlock()
	if err := place(path, s.pathOf(m.name)); err != nil {
		return errors.Join(err, s.retire(m))
	}
	return nil
}
