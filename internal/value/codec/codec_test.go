package codec

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/value"
)

// samples has texts of each type that pgx can turn into binary by itself.
var samples = map[string][]string{
	"bool": {"t", "f"}, "int2": {"-32768", "7"}, "int4": {"2147483647"}, "int8": {"-9223372036854775808"}, "oid": {"4294967295"},
	"float4": {"1.1", "-Infinity"}, "float8": {"-0", "1e+300"}, "text": {"", "żółw"}, "name": {"n"}, "bytea": {`\x`, `\x00ff`},
	"date": {"0001-01-01", "2000-01-01", "9999-12-31"}, "time": {"00:00:00", "23:59:59.999999"},
	"timestamp": {"0001-01-01 00:00:00", "1999-12-31 23:59:59.999999"}, "timestamptz": {"2038-01-19 03:14:08.5+00"},
	"interval": {"00:00:00", "-1 years -2 mons +3 days -04:05:06.000007"}, "uuid": {"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"},
	"json": {`[1]`}, "jsonb": {`"a"`}, "_int4": {"{1,NULL,3}"}, "_text": {`{"a b",NULL}`},
}

func typeNamed(t testing.TB, name string) value.Type {
	element, array := strings.CutPrefix(name, "_")
	for _, b := range oid.BuiltIns {
		if b.Name == element && array {
			return value.ArrayOf(b.Type)
		} else if b.Name == element {
			return b.Type
		}
	}
	t.Fatalf("there is no type %s", name)
	return value.Type{}
}

func roundTrip(t *testing.T, typ value.Type, text string) (binary []byte) {
	t.Helper()
	v, err := Text.Parse([]byte(text), &typ, nil)
	must.Succeed(t, err)
	binary = Binary.Append([]byte("kept"), v, &typ, nil)[len("kept"):]
	back, err := Binary.Parse(binary, &typ, nil)
	if got := string(Text.Append(nil, back, &typ, nil)); err != nil || got != text {
		t.Errorf("%s %s came back as %s, %v", typ, text, got, err)
	}
	return binary
}

func TestBinaryIsWhatPgxWrites(t *testing.T) {
	theirs := pgtype.NewMap()
	for name, texts := range samples {
		for _, text := range texts {
			known, _ := theirs.TypeForName(name)
			decoded, err := known.Codec.DecodeValue(theirs, known.OID, pgtype.TextFormatCode, []byte(text))
			must.Succeed(t, err)
			if strings.HasPrefix(name, "json") {
				decoded = text
			}
			want, err := theirs.Encode(known.OID, pgtype.BinaryFormatCode, decoded, []byte{})
			must.Succeed(t, err)
			if got := roundTrip(t, typeNamed(t, name), text); !bytes.Equal(got, want) {
				t.Errorf("%s %s: got %x, want %x", name, text, got, want)
			}
		}
	}
}

func TestNumericIsWhatPostgresWrites(t *testing.T) {
	for text, want := range map[string]string{ // from numeric_send
		"0": "0000000000000000", "0.000": "0000000000000003", "10000": "00010001000000000001", "-0.00001": "0001fffe4000000503e8",
		"12345.06700": "000300010000000500010929029e", "100000000.0001": "00040002000000040001000000000001",
	} {
		if got := hex.EncodeToString(roundTrip(t, value.TypeOf(value.Decimal), text)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestRandomNumericsAgreeWithPgx(t *testing.T) {
	random, theirs, typ := rand.New(rand.NewPCG(1, 2)), pgtype.NewMap(), value.TypeOf(value.Decimal)
	digits := func(most int) (text string) {
		for range random.IntN(most) + 1 {
			text += fmt.Sprint(max(random.IntN(20)-10, 0))
		}
		return text
	}
	for range 2000 {
		v, err := value.ParseDecimal([]string{"", "-"}[random.IntN(2)] + digits(30) + []string{"", "." + digits(30)}[random.IntN(2)])
		must.Succeed(t, err)
		var n pgtype.Numeric
		must.Succeed(t, theirs.Scan(pgtype.NumericOID, pgtype.BinaryFormatCode, roundTrip(t, typ, v.String()), &n))
		sent, err := theirs.Encode(pgtype.NumericOID, pgtype.BinaryFormatCode, n, nil)
		must.Succeed(t, err)
		if back, err := Binary.Parse(sent, &typ, nil); err != nil || value.Compare(back, v) != 0 {
			t.Fatalf("%s came back from pgx as %s, %v", v, back, err)
		}
	}
}

func TestCharIsSentWithItsBlanks(t *testing.T) {
	char := value.Type{Kind: value.Text, Spelling: value.SpelledChar, Length: 3, Padded: true}
	array, v := value.ArrayOf(char), value.NewText("é")
	for _, format := range []Format{Text, Binary} {
		if got := format.Append(nil, v, &char, nil); string(got) != "é  " {
			t.Errorf("format %d gives %q", format, got)
		}
		if got := format.Append(nil, value.NewArray([]value.Value{v}), &array, nil); !bytes.Contains(got, []byte("é  ")) {
			t.Errorf("format %d gives the array %q", format, got)
		}
	}
}

func TestEveryKindHasABinaryForm(t *testing.T) {
	for k := value.Null; k.String() != "invalid"; k++ {
		if binaryForms[k].append == nil || binaryForms[k].parse == nil {
			t.Errorf("binaryForms has no entry for %s", k)
		}
	}
}

func TestBadBinaryIsRefused(t *testing.T) {
	for _, c := range []struct{ typeName, data, code string }{
		{"int4", "000000", sqlerr.InvalidBinary},
		{"text", "ff", sqlerr.InvalidEncoding},
		{"jsonb", "027b7d", sqlerr.InvalidBinary},
		{"json", "7b", sqlerr.InvalidText},
		{"date", "7ffffffe", sqlerr.DatetimeOverflow},
		{"time", "ffffffffffffffff", sqlerr.DatetimeOverflow},
		{"timestamp", "7ffffffffffffffe", sqlerr.DatetimeOverflow},
		{"numeric", "00010000000000002710", sqlerr.InvalidBinary},
		{"numeric", "0002000000000000", sqlerr.InvalidBinary},
		{"_int4", "0000000100000000000000177fffffff00000001", sqlerr.InvalidBinary},
		{"_int4", "000000000000000000000014", sqlerr.DatatypeMismatch},
	} {
		data, _ := hex.DecodeString(c.data)
		typ := typeNamed(t, c.typeName)
		if _, err := Binary.Parse(data, &typ, nil); !sqlerr.Is(err, c.code) {
			t.Errorf("%s %s: got %v, want %s", c.typeName, c.data, err, c.code)
		}
	}
}

// FuzzBinary holds that any bytes give an error or a value, and that a value is read back as it is written.
func FuzzBinary(f *testing.F) {
	var types []value.Type
	for _, b := range oid.BuiltIns {
		if b.Type.Kind != value.Null {
			types = append(types, b.Type, value.ArrayOf(b.Type))
		}
	}
	for i := range types {
		f.Add(uint8(i), []byte("\x00\x01\x00\x00\x00\x00\x00\x02\x00\x07"))
		for name, texts := range samples {
			if v, err := Text.Parse([]byte(texts[len(texts)-1]), &types[i], nil); err == nil && typeNamed(f, name) == types[i] {
				f.Add(uint8(i), Binary.Append(nil, v, &types[i], nil))
			}
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		typ := &types[int(which)%len(types)]
		v, err := Binary.Parse(data, typ, nil)
		if err != nil {
			if sqlerr.From(err).Code == sqlerr.InternalError {
				t.Fatal(err)
			}
			return
		}
		written := Binary.Append(nil, v, typ, nil)
		back, err := Binary.Parse(written, typ, nil)
		if err != nil || !bytes.Equal(Text.Append(nil, back, typ, nil), Text.Append(nil, v, typ, nil)) {
			t.Fatalf("%s %x is read as %s, and then as %s, %v", typ, data, v, back, err)
		}
	})
}
