package gormsolid

import (
	"database/sql/driver"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/parser"
)

// literal spells a Go value exactly, for the statements that are stored and so take no parameters.
func literal(v any) (string, error) {
	converted, err := driver.DefaultParameterConverter.ConvertValue(v)
	if err != nil {
		if n, isUnsigned := v.(uint64); isUnsigned {
			return strconv.FormatUint(n, 10), nil
		}
		return "", fmt.Errorf("gormsolid: cannot write a %T as a literal: %w", v, err)
	}
	switch v := converted.(type) {
	case nil:
		return "NULL", nil
	case string:
		return quoteText(v), nil
	case []byte:
		return bytesLiteral(v), nil
	case time.Time:
		return quoteText(v.UTC().Format(clockLayout + "Z07:00")), nil
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return quoteText(strings.Replace(fmt.Sprint(v), "Inf", "Infinity", 1)), nil
		}
		return strconv.FormatFloat(v, 'f', -1, 64), nil
	}
	return fmt.Sprint(converted), nil
}

const clockLayout = "2006-01-02 15:04:05.999999999"

// bytesLiteral prefers plain text, which also suits the text and JSON columns that bytes are compared with.
func bytesLiteral(b []byte) string {
	switch text := string(b); {
	case b == nil:
		return "NULL"
	case utf8.ValidString(text) && !strings.ContainsAny(text, "\\\x00"):
		return quoteText(text)
	}
	return `'\x` + hex.EncodeToString(b) + `'::bytea`
}

// inlineParameters replaces each $n of a query with the literal of its value.
func inlineParameters(query string, values []any) (string, error) {
	var out strings.Builder
	copied := 0
	for _, token := range tokens(query) {
		if token.Kind != parser.Placeholder {
			continue
		}
		n, err := strconv.Atoi(token.Text[1:])
		if err != nil || n < 1 || n > len(values) {
			return "", fmt.Errorf("gormsolid: the query has no value for %s", token.Text)
		}
		text, err := literal(values[n-1])
		if err != nil {
			return "", err
		}
		if text[0] == '-' {
			text = "(" + text + ")" // after a minus it would start a comment
		}
		out.WriteString(query[copied:token.Pos] + text)
		copied = token.End
	}
	return out.String() + query[copied:], nil
}

func tokens(text string) (all []parser.Token) {
	scanner := parser.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		all = append(all, token)
	}
	return all
}
