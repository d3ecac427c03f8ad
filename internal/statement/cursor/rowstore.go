package cursor

import (
	"encoding/binary"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/spill"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

const offsetBytes = 8

// rowStore is a list of rows that spills.
type rowStore struct {
	values  spill.Buffer // as value.AppendValue writes them
	ends    spill.Buffer // where each row ends among those
	scratch []byte
	arena   value.Arena
}

func newRowStore(files vfs.FS) rowStore {
	return rowStore{values: spill.Buffer{FS: files}, ends: spill.Buffer{FS: files}}
}

func (s *rowStore) count() int64 { return s.ends.Size() / offsetBytes }

func (s *rowStore) bytes() int64 { return s.values.Size() + s.ends.Size() }

func (s *rowStore) add(row []value.Value) error {
	s.scratch = s.scratch[:0]
	for _, v := range row {
		s.scratch = value.AppendValue(s.scratch, v)
	}
	if _, err := s.values.Write(s.scratch); err != nil {
		return err
	}
	s.scratch = binary.LittleEndian.AppendUint64(s.scratch[:0], uint64(s.values.Size()))
	_, err := s.ends.Write(s.scratch)
	return err
}

// get appends the values of a row, counting from 0.
func (s *rowStore) get(row []value.Value, index int64) ([]value.Value, error) {
	var bounds [2 * offsetBytes]byte
	wanted, at := bounds[:], (index-1)*offsetBytes
	if index == 0 {
		wanted, at = bounds[offsetBytes:], 0
	}
	if _, err := s.ends.ReadAt(wanted, at); err != nil {
		return nil, err
	}
	start, end := binary.LittleEndian.Uint64(bounds[:]), binary.LittleEndian.Uint64(bounds[offsetBytes:])
	if start > end || end > uint64(s.values.Size()) {
		return nil, sqlerr.New(sqlerr.IOError, "temporary file is damaged")
	}
	s.scratch = slices.Grow(s.scratch[:0], int(end-start))[:end-start]
	if _, err := s.values.ReadAt(s.scratch, int64(start)); err != nil {
		return nil, err
	}
	for encoded := s.scratch; len(encoded) > 0; {
		v, rest, err := value.DecodeValue(encoded, &s.arena)
		if err != nil {
			return nil, err
		}
		row, encoded = append(row, v), rest
	}
	return row, nil
}

func (s *rowStore) reset() {
	s.values.Reset()
	s.ends.Reset()
	s.scratch, s.arena = nil, value.Arena{}
}
