package admin

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

func (s *Server) exists(path string) bool {
	file, err := s.FS.Open(path, vfs.ReadOnly)
	if err == nil {
		file.Close()
	}
	return err == nil
}

// absolute fixes the meaning of a path, for work that goes on while the program may change its directory.
func (s *Server) absolute(path string) string {
	if s.FS != vfs.OS() {
		return path
	}
	// Abs alone would cancel a ".." against the link before it.
	folder, name := filepath.Split(path)
	folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
	if err == nil {
		folder, err = vfs.RealPath(folder)
	}
	if err != nil {
		return path // using it gives the reason
	}
	return filepath.Join(folder, name)
}

// checkNotOwn refuses the database's file, and the names that its log may take.
func (s *Server) checkNotOwn(path string) error {
	if s.Path == "" {
		return nil
	}
	here, errHere := os.Stat(filepath.Dir(s.Path))
	there, errThere := os.Stat(filepath.Dir(path))
	own, name := filepath.Base(s.Path), filepath.Base(path)
	if errHere == nil && errThere == nil && os.SameFile(here, there) && (name == own || strings.HasPrefix(name, own+"-wal")) {
		return sqlerr.New(sqlerr.ObjectInUse, "file %q belongs to the database", path)
	}
	return nil
}

// create writes a file that must be new.
func (s *Server) create(path, text string) error {
	if s.exists(path) {
		return sqlerr.New(sqlerr.DuplicateObject, "file %q already exists", path)
	}
	return s.appendTo(path, text)
}

// appendTo adds to a file of text, making it if need be.
func (s *Server) appendTo(path, text string) (err error) {
	if err := s.checkNotOwn(path); err != nil {
		return err
	}
	s.fileMu.Lock()
	defer s.fileMu.Unlock()
	file, err := s.FS.Open(path, vfs.CreateNew)
	if err == nil {
		file.SetAccess(s.Store.Access()) // traces and reports quote statements
	} else if errors.Is(err, fs.ErrExist) {
		file, err = s.FS.Open(path, vfs.Create)
	}
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, file.Close()) }()
	var head [vfs.SectorSize]byte
	n, err := file.ReadAt(head[:], 0)
	if err != nil && err != io.EOF {
		return err
	}
	if bytes.IndexByte(head[:n], 0) >= 0 {
		return sqlerr.New(sqlerr.WrongObjectType, "file %q exists and is not text", path)
	}
	size, err := file.Size()
	if err == nil {
		_, err = file.WriteAt([]byte(strings.ReplaceAll(text, "\x00", `\x00`)), size)
	}
	return err
}
