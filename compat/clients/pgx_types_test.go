//go:build unix

package clients

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo/compat/internal/must"
)

var samplesByType = map[string][]string{
	"bool":         {"true", "f"},
	"int2":         {"-32768", "32767"},
	"int4":         {"-2147483648", "0"},
	"int8":         {"-9223372036854775808", "9223372036854775807"},
	"float4":       {"1.1", "-0", "3.4e38", "1e-45", "NaN", "Infinity"},
	"float8":       {"0.1", "1e15", "123456789012345678", "5e-324", "NaN", "-Infinity"},
	"numeric":      {"0", "0.000", "-12345.06700", "10000", "0.00001", "1e40", "99999999999999999999.99999999999999999999"},
	"numeric(6,2)": {"1.005", "-9999.99"},
	"text":         {"", "żółw 🐢", `a "b" \c`, "NULL"},
	"varchar(4)":   {"ab ", "żżżż"},
	"char(4)":      {"", "ab"},
	`"char"`:       {"r"},
	"name":         {"a name"},
	"oid":          {"0", "4294967295"},
	"regclass":     {"pg_class"},
	"regtype":      {"int4", "timestamptz"},
	"bytea":        {"", `\x00ff5c`},
	"date":         {"0001-01-01", "1999-12-31", "9999-12-31"},
	"time":         {"00:00", "23:59:59.999999", "24:00"},
	"timestamp":    {"0001-01-01", "1969-07-20 20:17:40.5", "9999-12-31 23:59:59.999999"},
	"timestamptz":  {"1900-01-01 00:00Z", "2024-03-31 02:30+01", "2100-01-01 00:00:00.000001-08"},
	"interval":     {"0", "1 year -2 days 03:00:00.000001", "-1 mon", "100000 hours"},
	"uuid":         {"A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"},
	"json":         {`{"b": 1,  "a": 2}`, "null"},
	"jsonb":        {`{"bb": [1.50, null], "a": "\u00e9"}`, `"s"`},
	"mood":         {"very happy"},
	"price":        {"12.5"},
}

// Both servers must send the same bytes for a value, alone and in an array, and take those bytes back as an argument.
func TestPgxGetsTheSameBytesForEveryType(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		c := db.connect(t)
		c.exec("CREATE TYPE mood AS ENUM ('very happy'); CREATE DOMAIN price AS numeric(6,2); SET TIME ZONE 'Europe/Warsaw'")
		var transcript strings.Builder
		for _, name := range slices.Sorted(maps.Keys(samplesByType)) {
			for _, sample := range samplesByType[name] {
				for _, format := range []int16{pgx.TextFormatCode, pgx.BinaryFormatCode} {
					fmt.Fprintln(&transcript, name, c.roundTrip("$1::text::"+name, name, sample, format))
					fmt.Fprintln(&transcript, name, c.roundTrip("ARRAY[$1::text::"+name+", NULL::"+name+"]", name+"[]", sample, format))
				}
			}
		}
		return transcript.String()
	})
}

// firstUserOID is the least id that a user's type may have. Those differ between the servers.
const firstUserOID = 16384

// roundTrip reads an expression of a sample in a format, sends the result back, and tells all that it saw.
func (c pgxConn) roundTrip(expression, typeName, sample string, format int16) string {
	c.t.Helper()
	formats := []int16{format}
	read := c.PgConn().ExecParams(c.t.Context(), "SELECT "+expression, [][]byte{[]byte(sample)}, nil, nil, formats).Read()
	if read.Err != nil {
		c.t.Fatalf("%s of %q: %v", expression, sample, read.Err)
	}
	var declared []uint32
	// Left to the statement, SolidGo describes a parameter of a domain as the type beneath.
	if typeName == "price[]" && format == pgx.BinaryFormatCode {
		declared = []uint32{read.FieldDescriptions[0].DataTypeOID}
	}
	back := c.PgConn().ExecParams(c.t.Context(), "SELECT $1::"+typeName+"::text", read.Rows[0], declared, formats, nil).Read()
	if back.Err != nil {
		c.t.Fatalf("%s from %q: %v", typeName, read.Rows[0], back.Err)
	}
	field, data := read.FieldDescriptions[0], read.Rows[0][0]
	if field.DataTypeOID >= firstUserOID {
		if field.DataTypeOID = 0; format == pgx.BinaryFormatCode && strings.HasSuffix(typeName, "[]") {
			clear(data[8:12]) // the type of the elements
		}
	}
	return fmt.Sprintf("%+v %q %q", field, data, back.Rows[0][0])
}

func TestPgxDecodesTheSameInEveryMode(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		db.loadShop(t)
		c := db.connect(t)
		types, err := c.LoadTypes(t.Context(), []string{"mood", "_mood", "price"})
		must.Succeed(t, err)
		c.TypeMap().RegisterTypes(types)
		var transcript strings.Builder
		for mode := pgx.QueryExecModeCacheStatement; mode <= pgx.QueryExecModeSimpleProtocol; mode++ {
			rows, _ := c.Query(t.Context(), "SELECT * FROM sample WHERE id = ANY ($1) AND $2 < now() ORDER BY id", mode, []int{1, 2, 3}, "2000-01-01")
			decoded, err := pgx.CollectRows(rows, pgx.RowToMap)
			must.Succeed(t, err)
			must.Equal(t, len(decoded), 3)
			for _, row := range decoded {
				fmt.Fprintln(&transcript, mode, row)
			}
		}
		return transcript.String()
	})
}
