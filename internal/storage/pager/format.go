package pager

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// formatVersion is the format that is written. It covers the whole database: pages, rows, keys, log and
// catalog. Each format includes those before it, so an older file is upgraded by changing just its number.
const formatVersion = 2

const magic = "SolidGo database"

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// checksum is the CRC-32C of a page, started from its id.
func checksum(id PageID, data *Buffer) uint32 {
	return crc32.Update(uint32(id), castagnoli, data[ChecksumBytes:])
}

// seal stores a page's checksum in it.
func seal(id PageID, data *Buffer) uint32 {
	sum := checksum(id, data)
	le.PutUint32(data[:], sum)
	return sum
}

// location refers to a page in the file. It repeats the page's checksum, so
// that an older version left by a lost write is not taken for it.
type location struct {
	place    place
	checksum uint32
}

const locationBytes = 8

func (l location) appendTo(b []byte) []byte {
	return le.AppendUint32(le.AppendUint32(b, uint32(l.place)), l.checksum)
}

func decodeLocation(b []byte) location { return location{place(le.Uint32(b)), le.Uint32(b[4:])} }

// header names a checkpoint. It fills one sector:
//
//	0  magic    16 version   20 page size  24 log id       40 sequence
//	48 highest page id       52 root location              60 root bytes
//	508 CRC-32C of all before it
//
// Every format keeps the magic, the version and the CRC where they are.
type header struct {
	version   uint32
	logID     [16]byte // of the log that continues the checkpoint; zeros if there is none
	sequence  uint64
	highest   PageID
	root      location
	rootBytes uint64
}

type sector [vfs.SectorSize]byte

const headerChecksumAt = vfs.SectorSize - 4

func (h header) encode() (s sector) {
	b := append(s[:0], magic...)
	b = le.AppendUint32(b, h.version)
	b = le.AppendUint32(b, PageSize)
	b = append(b, h.logID[:]...)
	b = le.AppendUint64(b, h.sequence)
	b = le.AppendUint32(b, uint32(h.highest))
	le.PutUint64(s[len(h.root.appendTo(b)):], h.rootBytes)
	le.PutUint32(s[headerChecksumAt:], crc32.Checksum(s[:headerChecksumAt], castagnoli))
	return s
}

func (s *sector) hasMagic() bool { return string(s[:len(magic)]) == magic }

func (s *sector) decode() (h header, ok bool) {
	h = header{
		version:   le.Uint32(s[16:]),
		logID:     [16]byte(s[24:40]),
		sequence:  le.Uint64(s[40:]),
		highest:   PageID(le.Uint32(s[48:])),
		root:      decodeLocation(s[52:]),
		rootBytes: le.Uint64(s[60:]),
	}
	return h, s.hasMagic() && le.Uint32(s[headerChecksumAt:]) == crc32.Checksum(s[:headerChecksumAt], castagnoli) &&
		(h.version > formatVersion || h.version > 0 && le.Uint32(s[20:]) == PageSize)
}
