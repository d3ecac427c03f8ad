package bulk

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/codec"
)

const (
	binarySignature = "PGCOPY\n\xff\r\n\x00"
	// binaryHeader has no flags and no extension.
	binaryHeader  = binarySignature + "\x00\x00\x00\x00\x00\x00\x00\x00"
	binaryTrailer = "\xff\xff"
)

// binaryRows reads the binary format.
type binaryRows struct {
	*loader
	buffered *bufio.Reader
	maxBytes int
	number   int64
	taken    []byte
}

func newBinaryRows(l *loader, maxBytes int) *binaryRows {
	return &binaryRows{loader: l, buffered: bufio.NewReaderSize(l.input, inputBufferBytes), maxBytes: maxBytes}
}

func (b *binaryRows) place(int) (int64, string) { return b.number, "" }

// take returns so many bytes, which are valid until the next call. Its space grows with the bytes that come, not with n.
func (b *binaryRows) take(n int) ([]byte, error) {
	for b.taken = b.taken[:0]; len(b.taken) < n; {
		have, more := len(b.taken), min(n-len(b.taken), inputBufferBytes)
		b.taken = slices.Grow(b.taken, more)[:have+more]
		if _, err := io.ReadFull(b.buffered, b.taken[have:]); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, errFormat("unexpected EOF in COPY data")
		} else if err != nil {
			return nil, err
		}
	}
	return b.taken, nil
}

func (b *binaryRows) readHeader() error {
	header, err := b.take(len(binaryHeader))
	if err != nil {
		return err
	}
	flags, extension := binary.BigEndian.Uint32(header[len(binarySignature):]), int32(binary.BigEndian.Uint32(header[len(binarySignature)+4:]))
	switch {
	case string(header[:len(binarySignature)]) != binarySignature:
		return errFormat("COPY file signature not recognized")
	case flags>>16 != 0:
		return errFormat("unrecognized critical flags in COPY file header")
	case extension < 0 || int(extension) > b.maxBytes:
		return errFormat("invalid COPY file header (wrong length)")
	}
	_, err = b.take(int(extension))
	return err
}

func (b *binaryRows) read(row []value.Value) error {
	if b.number++; b.number == 1 {
		if err := b.readHeader(); err != nil {
			return err
		}
	}
	if _, err := b.buffered.Peek(1); err != nil {
		return err // clients may leave the trailer out
	}
	word, err := b.take(2)
	if err != nil {
		return err
	}
	switch count := int(int16(binary.BigEndian.Uint16(word))); {
	case count == -1:
		if _, err := b.buffered.Peek(1); err != nil {
			return err
		}
		return errFormat("received copy data after EOF marker")
	case count != len(b.columns):
		return errFormat("row field count is %d, expected %d", count, len(b.columns))
	}
	room := b.maxBytes
	for i := range b.columns {
		if row[i], err = b.readValue(&b.columns[i].Type, &room); err != nil {
			b.failed = i + 1
			return err
		}
	}
	return nil
}

// readValue takes the size of the value from room.
func (b *binaryRows) readValue(t *value.Type, room *int) (value.Value, error) {
	data, err := b.take(4)
	if err != nil {
		return value.Value{}, err
	}
	size := int(int32(binary.BigEndian.Uint32(data)))
	switch {
	case size == -1:
		return value.Value{}, nil
	case size < 0:
		return value.Value{}, errFormat("invalid field size")
	case size > *room:
		return value.Value{}, errTooLong(b.maxBytes)
	}
	*room -= size
	if data, err = b.take(size); err != nil {
		return value.Value{}, err
	}
	return codec.Binary.Parse(data, t, b.session.Settings.Zone)
}
