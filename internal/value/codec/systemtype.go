package codec

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

var (
	unsignedForm = binaryForm{4, appendInt32, parseUnsigned}
	oneCharForm  = binaryForm{1, appendOneChar, parseOneChar}
	lsnForm      = binaryForm{8, appendLSN, parseLSN}
)

// systemFormOf returns the form of one of the types of PostgreSQL's catalog, or nil if it has that of its kind.
func systemFormOf(t *value.Type) *binaryForm {
	switch {
	case t.Kind == value.BigInt:
		return &unsignedForm
	case t.Spelling == value.SpelledOneChar:
		return &oneCharForm
	case t.Spelling == value.SpelledLSN:
		return &lsnForm
	}
	return nil
}

func parseUnsigned(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewInt(int64(network.Uint32(data))), nil
}

// appendOneChar appends the first byte of a "char", or 0 for an empty one.
func appendOneChar(dst []byte, v value.Value, _ *value.Type) []byte {
	if v.Text() == "" {
		return append(dst, 0)
	}
	return append(dst, v.Text()[0])
}

func parseOneChar(data []byte, t *value.Type) (value.Value, error) {
	if data[0] == 0 {
		return value.NewText(""), nil
	}
	return parseAsText(data, t)
}

// appendLSN appends the two hexadecimal numbers of a pg_lsn. One that is not a number counts as 0.
func appendLSN(dst []byte, v value.Value, _ *value.Type) []byte {
	high, low, _ := strings.Cut(v.Text(), "/")
	for _, half := range [...]string{high, low} {
		n, _ := strconv.ParseUint(half, 16, 32)
		dst = network.AppendUint32(dst, uint32(n))
	}
	return dst
}

func parseLSN(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewText(fmt.Sprintf("%X/%X", network.Uint32(data), network.Uint32(data[4:]))), nil
}
