package wal

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// MaxRecordBytes is the length of the longest record.
const MaxRecordBytes = 1<<31 - 1024

// Position counts the bytes logged since the database was made.
type Position uint64

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// header is the first sector of a log file:
//
//	0 magic   16 log id   32 start   40 synced   48 size   56 salt
//	508 CRC-32C of all before it
type header struct {
	id     [16]byte
	start  Position // of the file's first record, or unused
	synced Position // the log was durable up to here
	size   int64    // the file was durably this long
	salt   uint32   // new each time the file is reused
}

const (
	magic            = "SolidGo redo log"
	headerBytes      = vfs.SectorSize
	headerChecksumAt = headerBytes - 4

	unused Position = math.MaxUint64
)

func (h header) encode() (sector [headerBytes]byte) {
	b := append(append(sector[:0], magic...), h.id[:]...)
	b = le.AppendUint64(b, uint64(h.start))
	b = le.AppendUint64(b, uint64(h.synced))
	b = le.AppendUint64(b, uint64(h.size))
	le.PutUint32(sector[len(b):], h.salt)
	le.PutUint32(sector[headerChecksumAt:], crc32.Checksum(sector[:headerChecksumAt], castagnoli))
	return sector
}

func decodeHeader(sector *[headerBytes]byte) (h header, ok bool) {
	h = header{
		id:     [16]byte(sector[16:32]),
		start:  Position(le.Uint64(sector[32:])),
		synced: Position(le.Uint64(sector[40:])),
		size:   int64(le.Uint64(sector[48:])),
		salt:   le.Uint32(sector[56:]),
	}
	return h, h.encode() == *sector
}

// frame precedes each record:
//
//	0 low half of the position   4 length   8 unsynced   12 CRC-32C of the record
//	16 CRC-32C of all before it, started from the file's salt
//
// The position and the salt tell a record from one left by an earlier use of the file.
type frame struct {
	length uint32
	// unsynced is how far the log's durable end lay behind this record, or unknownLag.
	unsynced uint32
	checksum uint32
}

const (
	frameBytes      = 20
	frameChecksumAt = frameBytes - 4

	unknownLag = math.MaxUint32
)

func (f frame) appendTo(b []byte, at Position, salt uint32) []byte {
	start := len(b)
	for _, field := range [...]uint32{uint32(at), f.length, f.unsynced, f.checksum} {
		b = le.AppendUint32(b, field)
	}
	return le.AppendUint32(b, crc32.Update(salt, castagnoli, b[start:]))
}

func decodeFrame(b []byte, at Position, salt uint32) (f frame, ok bool) {
	if le.Uint32(b) != uint32(at) || le.Uint32(b[frameChecksumAt:]) != crc32.Update(salt, castagnoli, b[:frameChecksumAt]) {
		return f, false
	}
	f = frame{le.Uint32(b[4:]), le.Uint32(b[8:]), le.Uint32(b[12:])}
	return f, f.length <= MaxRecordBytes
}

// provesSynced reports whether the frame, found at a position, shows that the log was durable past another.
func (f frame) provesSynced(at, past Position) bool {
	return f.unsynced != unknownLag && at > past+Position(f.unsynced)
}
