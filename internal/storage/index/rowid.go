package index

import "math/bits"

// A row id is 2 to 9 bytes, big-endian, whose first and last three bits both
// hold the number of bytes past two. So ids sort as bytes, and can be read from
// the end of an entry.
const (
	lengthBits   = 3
	shortestBits = 16 - 2*lengthBits
)

// AppendRowID makes an entry of a key. No key of a tree may be a prefix of another.
func AppendRowID(key []byte, id uint64) []byte {
	extra := max(bits.Len64(id)-shortestBits+7, 0) / 8
	shift := 8 * (extra + 1)
	key = append(key, byte(extra<<(8-lengthBits))|byte(id>>(shift-lengthBits)))
	for rest := id<<lengthBits | uint64(extra); shift > 0; {
		shift -= 8
		key = append(key, byte(rest>>shift))
	}
	return key
}

// SplitRowID undoes AppendRowID.
func SplitRowID(entry []byte) (key []byte, id uint64) {
	last := len(entry) - 1
	start := last - 1 - int(entry[last]&(1<<lengthBits-1))
	id = uint64(entry[start] & (0xff >> lengthBits))
	for _, b := range entry[start+1 : last] {
		id = id<<8 | uint64(b)
	}
	return entry[:start], id<<(8-lengthBits) | uint64(entry[last]>>lengthBits)
}
