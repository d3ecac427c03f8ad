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

// maxOverwriteBytes is about where a system call becomes cheaper than faulting the pages in.
const maxOverwriteBytes = 2 << 10

var zeros [64 << 10]byte

// segment is one of the log's two files.
type segment struct {
	header
	name   string
	file   vfs.File // nil until the log is made
	length int64

	scratch [len(magic) + 16]byte // for inPlace
}

func newSegments(o Options) [2]*segment {
	blank := header{id: o.Anchor.LogID(), start: unused}
	return [...]*segment{{header: blank, name: o.Path + suffixes[0]}, {header: blank, name: o.Path + suffixes[1]}}
}

func (s *segment) offset(at Position) int64 { return headerBytes + int64(at-s.start) }

func (s *segment) damaged(format string, args ...any) error {
	return sqlerr.Corrupt("log file %q is damaged: "+format, append([]any{s.name}, args...)...)
}

func (s *segment) lost(how string) error {
	return sqlerr.Hinted(sqlerr.Corrupt("the database was not closed, and its log file %q %s", s.name, how),
		"the log holds the latest commits: copy, move and restore both log files together with the database")
}

// open reads the header of a file that the anchor names.
func (s *segment) open(files vfs.FS, mode vfs.Mode) (err error) {
	if s.file, err = files.Open(s.name, mode); errors.Is(err, fs.ErrNotExist) {
		return s.lost("is missing")
	} else if err != nil {
		return err
	}
	if mode != vfs.ReadOnly {
		if err := s.lock(s.file); err != nil {
			return err
		}
	}
	if s.length, err = s.file.Size(); err != nil {
		return err
	}
	var sector [headerBytes]byte
	if _, err := s.file.ReadAt(sector[:], 0); err != nil && err != io.EOF {
		return err
	}
	switch h, ok := decodeHeader(&sector); {
	case !ok:
		return s.damaged("its header fails its checksum")
	case h.id != s.id:
		return s.lost("belongs to another database, or to another time")
	case s.length < h.size:
		return s.damaged("it has %d of its %d bytes", s.length, h.size)
	default:
		s.header = h
		return nil
	}
}

// create makes a new file, so that nobody who had an old one of that name open can read the log.
func (s *segment) create(files vfs.FS, access vfs.Access) (err error) {
	s.length, s.size = headerBytes, headerBytes
	if s.file, err = files.Open(s.name, vfs.CreateNew); errors.Is(err, fs.ErrExist) {
		if err = s.removeLeftover(files); err == nil {
			s.file, err = files.Open(s.name, vfs.CreateNew)
		}
	}
	if err != nil {
		return err
	}
	if err := s.lock(s.file); err != nil {
		return err
	}
	s.file.SetAccess(access)
	if err := s.writeHeader(); err != nil {
		return err
	}
	return s.file.Sync()
}

func (s *segment) writeHeader() error {
	sector := s.encode()
	_, err := s.file.WriteAt(sector[:], 0)
	return err
}

// write writes records, after zeros ahead of them if they reach past the end:
// a sync is quicker when it does not have to record a new size too.
func (s *segment) write(records []byte, at Position, syncFollows bool) error {
	offset := s.offset(at)
	end := offset + int64(len(records))
	if file, ok := s.file.(vfs.Overwriter); ok && !syncFollows && end <= s.length && len(records) <= maxOverwriteBytes {
		return file.Overwrite(records, offset)
	}
	if end > s.length {
		const block = 4096
		length := (end + min(max(s.length/4, minGrowthBytes), maxGrowthBytes)) / block * block
		if len(records) >= len(zeros) {
			length = end // more of the kind are likely, and zeros would double the writing
		}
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

// keep makes the file end durably at a position. What is not known to be synced
// is written again: after a failed sync the operating system may go on showing
// data that it will never put on the disk.
func (s *segment) keep(synced, end Position) error {
	length := min(s.offset(end), s.length)
	from := s.offset(max(synced, s.start))
	buffer := make([]byte, min(max(length-from, 0), readBytes))
	for ; from < length; from += int64(len(buffer)) {
		part := buffer[:min(length-from, int64(len(buffer)))]
		if _, err := s.file.ReadAt(part, from); err != nil {
			return err
		}
		if _, err := s.file.WriteAt(part, from); err != nil {
			return err
		}
	}
	if err := s.file.Sync(); err != nil {
		return err
	}
	s.synced = end
	return s.cut(length)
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
