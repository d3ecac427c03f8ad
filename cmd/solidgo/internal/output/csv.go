package output

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/value"
)

// printCSV quotes by itself because encoding/csv cannot tell the empty string, written "", from NULL.
func (p *Printer) printCSV(result Result) error {
	var shielded int64
	field := func(i int, text string, isText bool) {
		if i > 0 {
			p.out.WriteByte(',')
		}
		if isText && !p.Raw && isFormula(text) {
			text, shielded = "'"+text, shielded+1
		}
		// Semicolons and tabs are quoted too: in some locales a spreadsheet would start a cell after them.
		if text == "" || strings.ContainsAny(text, ",;\t\"\r\n") || strings.TrimSpace(text) != text || strings.HasPrefix(text, "\ufeff") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		p.out.WriteString(text)
	}
	// The header waits for the first row, so a query that fails at once prints nothing.
	header := sync.OnceFunc(func() {
		if !p.NoHeader {
			for i, column := range result.Columns {
				field(i, column.Name, true)
			}
			p.out.WriteByte('\n')
		}
	})
	null := p.NullText()
	err := result.Each(func(row []value.Value) error {
		header()
		for i, v := range row {
			if !v.IsNull() {
				field(i, value.Format(v, result.Columns[i].Type, result.Zone), v.Kind() == value.Text || v.Kind() == value.Enum)
			} else if null != "" {
				field(i, null, false)
			} else if i > 0 {
				p.out.WriteByte(',')
			}
		}
		return p.out.WriteByte('\n')
	})
	if err == nil {
		header()
	}
	if shielded > 0 && p.out.Flush() == nil {
		fmt.Fprintf(p.messages, "note: put ' before %s that a spreadsheet would run as a formula; --raw leaves text as it is\n", Count(shielded, "value"))
	}
	return err
}

var signedNumber = regexp.MustCompile(`^[+-]\d+(\.\d+)?$`)

func isFormula(text string) bool {
	if strings.HasPrefix(text, "\t") || strings.HasPrefix(text, "\r") {
		return true
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text, unicode.IsSpace))
	return strings.ContainsRune("=+-@＝＋－＠", first) && !signedNumber.MatchString(text)
}
