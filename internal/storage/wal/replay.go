package wal

import (
	"bufio"
	"hash/crc32"
	"io"
	"slices"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const readBytes = 256 << 10

// Record is a record being replayed. It is valid only during the call that receives it.
type Record struct {
	Start, End Position
	Data       []byte
	reader     *reader
}

// Earlier reads into buffer the record that starts at an earlier position,
// which may lie before Options.From but must not have been released.
func (r Record) Earlier(start Position, buffer []byte) ([]byte, error) {
	s := r.reader.segmentFor(start)
	if s == nil || start >= r.Start {
		return buffer[:0], r.reader.segments[0].damaged("it has no record at position %d", start)
	}
	data, ok, err := s.readRecord(s.section(start), start, buffer)
	if err == nil && !ok {
		err = s.damaged("the record at byte %d fails its checksum", s.offset(start))
	}
	return data, err
}

// Read returns the record that starts at a position. It must not be released before the call returns.
func (l *Log) Read(start Position) ([]byte, error) {
	if err := l.Flush(start + 1); err != nil {
		return nil, err
	}
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	return Record{Start: l.End(), reader: &reader{[...]*segment{l.active, l.idle}}}.Earlier(start, nil)
}

// Replay passes the records from o.From on to apply, and returns where they
// end. It writes nothing. A torn tail is left out; damage is an error.
func Replay(fs vfs.FS, o Options, apply func(Record) error) (end Position, err error) {
	r := reader{newSegments(o)}
	defer r.close()
	return r.replay(fs, vfs.ReadOnly, o.From, apply)
}

type reader struct{ segments [2]*segment }

// close ignores errors: either nothing was written, or another error is being returned.
func (r *reader) close() {
	for _, s := range r.segments {
		_ = s.close()
	}
}

// segmentFor returns the file that would hold a position, or nil.
func (r *reader) segmentFor(at Position) (found *segment) {
	for _, s := range r.segments {
		if s.start <= at && (found == nil || s.start > found.start) {
			found = s
		}
	}
	return found
}

func (r *reader) replay(fs vfs.FS, mode vfs.Mode, at Position, apply func(Record) error) (Position, error) {
	if r.segments[0].id == noLog {
		return at, nil
	}
	for _, s := range r.segments {
		if err := s.open(fs, mode); err != nil {
			return 0, err
		}
	}
	var current *segment
	var in *bufio.Reader
	var data []byte
	for s := r.segmentFor(at); s != nil; s = r.segmentFor(at) {
		if s != current {
			if at-s.start > Position(s.length-headerBytes) {
				return 0, s.damaged("it ends before position %d, from which the database needs the log", at)
			}
			current, in = s, bufio.NewReaderSize(s.section(at), int(min(s.length, readBytes)))
		}
		var ok bool
		var err error
		if data, ok, err = s.readRecord(in, at, data); err != nil {
			return 0, err
		} else if !ok {
			return at, r.checkTail(s, at)
		}
		end := at + frameBytes + Position(len(data))
		if err := apply(Record{at, end, data, r}); err != nil {
			return 0, err
		}
		at = end
	}
	return 0, r.segments[0].damaged("neither it nor its twin reaches back to position %d, from which the database needs the log", at)
}

// section reads the file from a position on.
func (s *segment) section(at Position) io.Reader {
	offset := headerBytes + int64(min(at-s.start, Position(s.length)))
	return io.NewSectionReader(s.file, offset, max(s.length-offset, 0))
}

// readRecord reads the record at a position from in, and reports whether a whole one is there.
func (s *segment) readRecord(in io.Reader, at Position, buffer []byte) (data []byte, ok bool, err error) {
	data = slices.Grow(buffer[:0], frameBytes)[:frameBytes]
	if _, err := io.ReadFull(in, data); err != nil {
		return data[:0], false, unlessEOF(err)
	}
	f, ok := decodeFrame(data, at, s.salt)
	if !ok || s.offset(at)+frameBytes+int64(f.length) > s.length {
		return data[:0], false, nil
	}
	data = slices.Grow(data[:0], int(f.length))[:f.length]
	if _, err := io.ReadFull(in, data); err != nil {
		return data[:0], false, unlessEOF(err)
	}
	return data, crc32.Checksum(data, castagnoli) == f.checksum, nil
}

func unlessEOF(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return nil
	}
	return err
}

// checkTail decides why the records stop at end, in the file last. If anything
// shows that the log was durable past that, no crash explains it.
func (r *reader) checkTail(last *segment, end Position) error {
	for _, s := range r.segments {
		if s.start == unused || s.start < last.start {
			continue
		}
		proven, err := s.provesSynced(end)
		if err != nil {
			return err
		}
		if proven {
			return last.damaged("the record at byte %d was synced but cannot be read", last.offset(end))
		}
	}
	return nil
}

// provesSynced reports whether the file shows that the log was synced past a position.
// It tries every later byte as the start of a frame.
func (s *segment) provesSynced(past Position) (bool, error) {
	if s.synced > past {
		return true, nil
	}
	at := max(past, s.start)
	in := bufio.NewReaderSize(s.section(at), int(min(s.length, readBytes)))
	for {
		window, err := in.Peek(in.Size())
		starts := len(window) - frameBytes + 1
		for i := 0; i < starts; i, at = i+1, at+1 {
			if le.Uint32(window[i:]) != uint32(at) {
				continue
			}
			if f, ok := decodeFrame(window[i:], at, s.salt); ok && f.provesSynced(at, past) {
				return true, nil
			}
		}
		if err != nil {
			return false, unlessEOF(err)
		}
		_, _ = in.Discard(starts) // they are in the buffer
	}
}
