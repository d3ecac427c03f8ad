package exec

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	spillBufferBytes = 32 << 10
	recordHeader     = 8
)

// spillFile is a temporary file of records, made when the first buffer fills. A record is
//
//	4 bytes   the length of the key
//	4 bytes   the length of the row
//	the key, and then each value of the row as value.AppendValue writes it
type spillFile struct {
	program *Program
	file    vfs.File
	written int64
	pending []byte // follows what is written
}

func (c *Compiler) spillFile() spillFile { return spillFile{program: c.program} }

func (f *spillFile) size() int64 { return f.written + int64(len(f.pending)) }

func (f *spillFile) add(key []byte, row []value.Value) {
	start := len(f.pending)
	f.pending = append(binary.LittleEndian.AppendUint64(f.pending, 0), key...)
	for _, v := range row {
		f.pending = value.AppendValue(f.pending, v)
	}
	length := uint64(len(f.pending) - start - recordHeader)
	if length > math.MaxInt32 {
		eval.Raise(sqlerr.New(sqlerr.ProgramLimitExceeded, "intermediate row is larger than the limit of 2 GiB"))
	}
	binary.LittleEndian.PutUint64(f.pending[start:], uint64(len(key))|(length-uint64(len(key)))<<32)
	if len(f.pending) >= spillBufferBytes {
		f.flush()
	}
}

func (f *spillFile) flush() {
	if f.file == nil {
		file, err := f.program.env.TempFiles.CreateTemp()
		eval.Check(err)
		f.file = file
	}
	_, err := f.file.WriteAt(f.pending, f.written)
	eval.Check(err)
	f.written += int64(len(f.pending))
	f.pending = f.pending[:0]
}

func (f *spillFile) readAt(dst []byte, offset int64) {
	if stored := min(f.written-offset, int64(len(dst))); stored > 0 {
		if n, err := f.file.ReadAt(dst[:stored], offset); int64(n) < stored {
			eval.Raise(sqlerr.Wrap(err, sqlerr.IOError, "could not read temporary file"))
		}
		dst, offset = dst[stored:], offset+stored
	}
	if len(dst) > 0 {
		copy(dst, f.pending[offset-f.written:])
	}
}

func (f *spillFile) reset() {
	if f.file != nil {
		_ = f.file.Close() // nothing in it is wanted any more
	}
	f.file, f.written, f.pending = nil, 0, nil
}

// spillReader reads the records of a spillFile in order.
type spillReader struct {
	offset int64 // of the byte after those in unread
	buffer []byte
	unread []byte

	key []byte // of the current record, valid until the next
	row []value.Value
}

// next reads the record that follows, unless that would start at end.
func (r *spillReader) next(f *spillFile, end int64) bool {
	if len(r.unread) == 0 && r.offset == end {
		return false
	}
	header := binary.LittleEndian.Uint64(r.take(f, recordHeader, end))
	keyBytes := int(uint32(header))
	record := r.take(f, keyBytes+int(header>>32), end)
	r.key, record = record[:keyBytes], record[keyBytes:]
	for r.row = r.row[:0]; len(record) > 0; {
		v, rest, err := value.DecodeValue(record, &f.program.arena)
		eval.Check(err)
		r.row, record = append(r.row, v), rest
	}
	return true
}

func (r *spillReader) take(f *spillFile, n int, end int64) []byte {
	if have := len(r.unread); have < n {
		more := int(min(int64(max(n, spillBufferBytes)-have), end-r.offset))
		if n < 0 || have+more < n {
			eval.Raise(sqlerr.New(sqlerr.IOError, "temporary file is damaged"))
		}
		r.buffer = slices.Grow(append(r.buffer[:0], r.unread...), more)[:have+more]
		f.readAt(r.buffer[have:], r.offset)
		r.unread, r.offset = r.buffer, r.offset+int64(more)
	}
	taken := r.unread[:n]
	r.unread = r.unread[n:]
	return taken
}
