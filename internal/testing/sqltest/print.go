package sqltest

import (
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// cell prints the values of one column as they are scanned.
type cell struct {
	letter   byte // I, R or T
	typeName string
	corpus   bool
	text     string
}

// Scan implements sql.Scanner.
func (c *cell) Scan(src any) error {
	if src == nil {
		c.text = "NULL"
		return nil
	}
	switch text := c.plain(src); {
	case c.letter == 'I':
		c.text = wholePart(text)
	case c.letter == 'R':
		number, _ := strconv.ParseFloat(text, 64) // text that is no number prints as 0
		c.text = strconv.FormatFloat(number, 'f', 3, 64)
	case text == "":
		c.text = "(empty)"
	case c.corpus:
		printable := []byte(text)
		for i, b := range printable {
			if b < ' ' || b > '~' {
				printable[i] = '@'
			}
		}
		c.text = string(printable)
	default:
		c.text = escapes.Replace(text)
	}
	return nil
}

var escapes = strings.NewReplacer("\n", `\n`, "\r", `\r`, "\t", `\t`, "\x00", `\0`)

func (c *cell) plain(src any) string {
	numeric := c.letter != 'T' || c.corpus
	switch v := src.(type) {
	case bool:
		if numeric && v {
			return "1"
		} else if numeric {
			return "0"
		}
	case float64:
		if numeric || v > -1e15 && v < 1e15 && (v <= -1e-4 || v >= 1e-4) {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
	case []byte:
		if !slices.Contains([]string{"BYTEA", "BLOB", "BINARY", "VARBINARY"}, c.typeName) && utf8.Valid(v) {
			return string(v)
		}
		return fmt.Sprintf(`\x%x`, v)
	case time.Time:
		switch c.typeName {
		case "DATE":
			return v.Format(time.DateOnly)
		case "TIME":
			return v.Format("15:04:05.999999999")
		case "TIMESTAMPTZ":
			return strings.TrimSuffix(v.Format("2006-01-02 15:04:05.999999999-07:00"), ":00")
		}
		return v.Format("2006-01-02 15:04:05.999999999")
	}
	return fmt.Sprint(src)
}

func wholePart(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	if digits := strings.TrimPrefix(whole, "-"); strings.Trim(digits, "0") == "" || strings.Trim(digits, "0123456789") != "" {
		return "0"
	}
	return whole
}

func headerOf(columns []*sql.ColumnType, options queryOptions) (header [][]string) {
	add := func(describe func(*sql.ColumnType) string) {
		row := make([]string, len(columns))
		for i, column := range columns {
			row[i] = describe(column)
		}
		header = append(header, row)
	}
	if options.names {
		add((*sql.ColumnType).Name)
	}
	if options.types {
		add((*sql.ColumnType).DatabaseTypeName)
	}
	return header
}
