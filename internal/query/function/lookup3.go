package function

import (
	byteorder "encoding/binary"
	"math/bits"

	"github.com/solidgo/solidgo/internal/value"
)

// hashLookup3 is Bob Jenkins's lookup3 hash with the seed that gives the numbers of PostgreSQL's hashtext.
func hashLookup3(_ *Context, args []value.Value) (value.Value, error) {
	data := args[0].Bytes()
	seed := 0x9e3779b9 + uint32(len(data)) + 3923095
	state := [3]uint32{seed, seed, seed}
	add := func(block []byte) {
		for i := range state {
			state[i] += byteorder.LittleEndian.Uint32(block[4*i:])
		}
	}
	for ; len(data) >= 12; data = data[12:] {
		add(data)
		for step, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := &state[step%3], &state[(step+1)%3], &state[(step+2)%3]
			*x = (*x - *z) ^ bits.RotateLeft32(*z, turn)
			*z += *y
		}
	}
	// The lowest byte of the third word stays free.
	var last [12]byte
	copy(last[9:], data[copy(last[:8], data):])
	add(last[:])
	for step, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		x, y := &state[(step+2)%3], state[(step+1)%3]
		*x = (*x ^ y) - bits.RotateLeft32(y, turn)
	}
	return value.NewInt(int64(int32(state[2]))), nil
}
