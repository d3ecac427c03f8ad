package function

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func bytesFunctions() []scalarRow {
	rows := []scalarRow{
		strict("length octet_length(bytes) int", octetLength),
		strict("bit_length(bytes) int", bitLength),
		strict("get_byte(bytes, int) int", getByte),
		strict("set_byte(bytes, int, int) bytes", setByte),
		strict("else btrim(bytes, bytes) bytes", trimmingBytes(true, true)),
		strict("else ltrim(bytes, bytes) bytes", trimmingBytes(true, false)),
		strict("else rtrim(bytes, bytes) bytes", trimmingBytes(false, true)),
		strict("encode(bytes, text) text", encode),
		strict("decode(text, text) bytes", decode),
		strict("convert_to(text, text) bytes", recoding(func(s string) value.Value { return stringUnit{binary: true}.value(s) })),
		strict("convert_from(bytes, text) text", recoding(value.NewText)),
		strict("md5(text) text", md5Hex),
		strict("md5(bytes) text", md5Hex),
		strict("digest(text, text) bytes", digestByName),
		strict("digest(bytes, text) bytes", digestByName),
		strict("hashtext(text) int", func(_ *Context, args []value.Value) (value.Value, error) {
			h := fnv.New32a()
			h.Write(args[0].Bytes())
			return value.NewInt(int64(int32(h.Sum32()))), nil
		}),
		strict("gen_random_bytes(int) bytes", randomBytes).volatile(),
	}
	for _, name := range []string{"sha224", "sha256", "sha384", "sha512"} {
		rows = append(rows, strict(name+"(bytes) bytes", unary(func(data value.Value) (value.Value, error) { return digest(data, name) })))
	}
	return rows
}

func checkByteIndex(args []value.Value) error {
	if i, length := args[1].Int(), len(args[0].Bytes()); i < 0 || i >= int64(length) {
		return sqlerr.New("2202E", "index %d out of valid range, 0..%d", i, length-1)
	}
	return nil
}

func getByte(_ *Context, args []value.Value) (value.Value, error) {
	if err := checkByteIndex(args); err != nil {
		return null, err
	}
	return intResult(int(args[0].Bytes()[args[1].Int()]))
}

func setByte(_ *Context, args []value.Value) (value.Value, error) {
	if err := checkByteIndex(args); err != nil {
		return null, err
	}
	changed := slices.Clone(args[0].Bytes())
	changed[args[1].Int()] = byte(args[2].Int())
	return value.NewBytes(changed), nil
}

func trimmingBytes(leading, trailing bool) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		var trimmed [256]bool
		for _, c := range args[1].Bytes() {
			trimmed[c] = true
		}
		data := args[0].Bytes()
		for leading && len(data) > 0 && trimmed[data[0]] {
			data = data[1:]
		}
		for trailing && len(data) > 0 && trimmed[data[len(data)-1]] {
			data = data[:len(data)-1]
		}
		return value.NewBytes(data), nil
	}
}

func unknownEncoding(name value.Value) error {
	return invalidArgument("unrecognized encoding %q; use hex, base64 or escape", name.Text())
}

func encode(_ *Context, args []value.Value) (value.Value, error) {
	data := args[0].Bytes()
	var out boundedBuffer
	switch strings.ToLower(args[1].Text()) {
	case "hex":
		if out.err = value.CheckLength(2 * int64(len(data))); out.err == nil {
			out.bytes = hex.AppendEncode(nil, data)
		}
	case "base64":
		const bytesPerLine = 57
		for line := range slices.Chunk(data, bytesPerLine) {
			if out.add(base64.StdEncoding.EncodeToString(line)); len(line) == bytesPerLine {
				out.add("\n")
			}
		}
	case "escape":
		for i, c := range data {
			switch {
			case c == 0 || c >= 0x80:
				out.add(fmt.Sprintf(`\%03o`, c))
			case c == '\\':
				out.add(`\\`)
			default:
				out.add(args[0].Text()[i : i+1])
			}
		}
	default:
		return null, unknownEncoding(args[1])
	}
	return value.TextOf(out.bytes), out.err
}

func decode(_ *Context, args []value.Value) (value.Value, error) {
	var from func(string) ([]byte, error)
	switch strings.ToLower(args[1].Text()) {
	case "hex":
		from = hex.DecodeString
	case "base64":
		from = base64.StdEncoding.DecodeString
	case "escape":
		if strings.HasPrefix(args[0].Text(), `\x`) {
			return null, sqlerr.New(sqlerr.InvalidText, "invalid input syntax for type bytea")
		}
		return value.Parse(args[0].Text(), value.TypeOf(value.Bytes), nil)
	default:
		return null, unknownEncoding(args[1])
	}
	data, err := from(strings.Join(strings.Fields(args[0].Text()), ""))
	if err != nil {
		return null, sqlerr.Wrap(err, sqlerr.InvalidParameterValue, "invalid %s data", args[1].Text())
	}
	return value.NewBytes(data), nil
}

// recoding converts between text and its bytes in the one encoding that there is.
func recoding(result func(string) value.Value) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		if name := strings.ToLower(args[1].Text()); name != "utf8" && name != "utf-8" && name != "unicode" {
			return null, sqlerr.Unsupported("encoding %q", args[1].Text())
		}
		return result(args[0].Text()), value.CheckText(args[0].Text())
	}
}

func md5Hex(_ *Context, args []value.Value) (value.Value, error) {
	sum := md5.Sum(args[0].Bytes())
	return textResult(hex.EncodeToString(sum[:]))
}

func digestByName(_ *Context, args []value.Value) (value.Value, error) {
	return digest(args[0], strings.ToLower(args[1].Text()))
}

func digest(data value.Value, algorithm string) (value.Value, error) {
	var h hash.Hash
	switch algorithm {
	case "md5":
		h = md5.New()
	case "sha1":
		h = sha1.New()
	case "sha224":
		h = sha256.New224()
	case "sha256":
		h = sha256.New()
	case "sha384":
		h = sha512.New384()
	case "sha512":
		h = sha512.New()
	default:
		return null, invalidArgument("hash algorithm %q does not exist", algorithm)
	}
	h.Write(data.Bytes())
	return value.NewBytes(h.Sum(nil)), nil
}

func randomBytes(_ *Context, args []value.Value) (value.Value, error) {
	const most = 1024
	if args[0].Int() < 1 || args[0].Int() > most {
		return null, invalidArgument("number of random bytes must be from 1 to %d", most)
	}
	data := make([]byte, args[0].Int())
	rand.Read(data)
	return value.NewBytes(data), nil
}
