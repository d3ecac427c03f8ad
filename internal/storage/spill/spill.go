// Package spill keeps bytes in memory while they are few, and in a temporary file from then on.
package spill

import (
	"io"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const (
	memoryBytes = 256 << 10
	blockBytes  = 32 << 10
)

// Buffer is written at its end, and read anywhere. After a failed Write it is good only for Reset.
type Buffer struct {
	// FS makes the temporary file.
	FS vfs.FS

	file    vfs.File
	written int64
	pending []byte // follows what is written
	block   []byte // the part of the file that was read last
	blockAt int64
}

// Size counts the bytes.
func (b *Buffer) Size() int64 { return b.written + int64(len(b.pending)) }

func (b *Buffer) Write(p []byte) (n int, err error) {
	if b.pending = append(b.pending, p...); len(b.pending) < memoryBytes {
		return len(p), nil
	}
	if b.file == nil {
		b.file, err = b.FS.CreateTemp()
	}
	if err == nil {
		_, err = b.file.WriteAt(b.pending, b.written)
	}
	if err != nil {
		return 0, err
	}
	b.written, b.pending = b.Size(), b.pending[:0]
	return len(p), nil
}

// ReadAt is that of io.ReaderAt, except that it serves one goroutine.
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		switch at := offset + int64(n); {
		case at >= b.Size():
			return n, io.EOF
		case at >= b.written:
			n += copy(p[n:], b.pending[at-b.written:])
		case b.blockAt <= at && at < b.blockAt+int64(len(b.block)):
			n += copy(p[n:], b.block[at-b.blockAt:])
		default:
			if err := b.readBlock(at - at%blockBytes); err != nil {
				return n, err
			}
		}
	}
	return n, nil
}

func (b *Buffer) readBlock(at int64) error {
	if b.block == nil {
		b.block = make([]byte, blockBytes)
	}
	b.block, b.blockAt = b.block[:min(blockBytes, b.written-at)], at
	if n, err := b.file.ReadAt(b.block, at); n < len(b.block) {
		b.block = b.block[:0]
		return sqlerr.Wrap(err, sqlerr.IOError, "could not read temporary file")
	}
	return nil
}

// Reset empties the buffer, and frees its memory and its file.
func (b *Buffer) Reset() {
	if b.file != nil {
		_ = b.file.Close() // nothing in it is wanted any more
	}
	*b = Buffer{FS: b.FS}
}
