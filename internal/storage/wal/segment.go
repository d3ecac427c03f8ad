package wal

import (
	"errors"
	"io"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// A file grows by a quarter of its size, within these bounds.
const (
	minGrowthBytes = 16 << 10
	maxGrowthBytes = 1 << 20
)

var zeros [64 << 10]byte

// segment is one of the log's two files.
type segment struct {
	header
	name   string
	file   vfs.File // nil if it does not exist
	length int64
}

func newSegments(o Options) [2]*segment {
	blank := header{database: o.Database, start: unused}
	return [...]*segment{{header: blank, name: o.Path + "-wal0"}, {header: blank, name: o.Path + "-wal1"}}
}

func (s *segment) offset(at Position) int64 { return headerBytes + int64(at-s.start) }

func (s *segment) damaged(format string, args ...any) error {
	return sqlerr.Corrupt("log file %q is damaged: "+format, append([]any{s.name}, args...)...)
}

// open reads the header, if the file exists. The segment stays unused if the
// file's creation was cut short or it belongs to another database.
func (s *segment) open(files vfs.FS, mode vfs.Mode) (err error) {
	if s.file, err = files.Open(s.name, mode); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if s.length, err = s.file.Size(); err != nil {
		return err
	}
	var sector [headerBytes]byte
	if _, err := s.file.ReadAt(sector[:], 0); err != nil && err != io.EOF {
		return err
	}
	switch h, ok := decodeHeader(&sector); {
	case s.length <= headerBytes && sector == [headerBytes]byte{}, ok && h.database != s.database:
		return nil
	case !ok:
		return s.damaged("its header fails its checksum")
	case s.length < h.size:
		return s.damaged("it has %d of its %d bytes", s.length, h.size)
	default:
		s.header = h
		return nil
	}
}

// create makes the file durably, so that no record is ever written without a header.
func (s *segment) create(files vfs.FS) (err error) {
	if s.file, err = files.Open(s.name, vfs.Create); err != nil {
		return err
	}
	s.length, s.size = headerBytes, headerBytes
	if err := s.writeHeader(); err != nil {
		return err
	}
	if err := s.file.Sync(); err != nil {
		return err
	}
	return files.SyncDir(s.name)
}

func (s *segment) writeHeader() error {
	sector := s.encode()
	_, err := s.file.WriteAt(sector[:], 0)
	return err
}

// write writes records, after zeros ahead of them if they reach past the end:
// a sync is quicker when it does not have to record a new size too.
func (s *segment) write(records []byte, at Position) error {
	offset := s.offset(at)
	if end := offset + int64(len(records)); end > s.length {
		const block = 4096
		length := (end + min(max(s.length/4, minGrowthBytes), maxGrowthBytes)) / block * block
		for ; end < length; end += int64(len(zeros)) {
			if _, err := s.file.WriteAt(zeros[:min(length-end, int64(len(zeros)))], end); err != nil {
				return err
			}
		}
		s.length = length
	}
	_, err := s.file.WriteAt(records, offset)
	return err
}

// cut durably shortens the file. The header goes first, since it vouches for the size.
func (s *segment) cut(length int64) error {
	s.size, s.length = length, length
	if err := s.writeHeader(); err != nil {
		return err
	}
	if err := s.file.Sync(); err != nil {
		return err
	}
	if err := s.file.Truncate(length); err != nil {
		return err
	}
	return s.file.Sync()
}

func (s *segment) close() error {
	file := s.file
	if s.file = nil; file == nil {
		return nil
	}
	return file.Close()
}

func (s *segment) remove(files vfs.FS) error {
	if s.file == nil {
		return nil
	}
	s.header = header{database: s.database, start: unused}
	if err := s.close(); err != nil {
		return err
	}
	return files.Remove(s.name)
}
