package output

import (
	"fmt"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"
)

// Expansion says when a table is printed as records, with a line for each column.
type Expansion uint8

// The expansions.
const (
	ExpandWide Expansion = iota // when it is wider than the terminal
	ExpandAlways
	ExpandNever
)

// printRecords prints rows that come after so many others.
func (p *Printer) printRecords(header table.Row, rows []table.Row, before int) error {
	width := func(cell any) int { return text.StringWidthWithoutEscSequences(cell.(string)) }
	var nameWidth, valueWidth int
	for i, name := range header {
		nameWidth = max(nameWidth, width(name))
		for _, row := range rows {
			valueWidth = max(valueWidth, width(row[i]))
		}
	}
	const separator, defaultWidth = " | ", 80
	limit := p.width()
	if limit == 0 {
		limit = defaultWidth
	}
	rule := strings.Repeat("-", nameWidth) + "-+-" + strings.Repeat("-", max(0, min(valueWidth, limit-nameWidth-len(separator))))
	for n, row := range rows {
		if title := fmt.Sprintf("-[ RECORD %d ]", before+n+1); !p.NoHeader {
			fmt.Fprintln(p.out, title+rule[min(len(title), len(rule)):])
		} else if before+n > 0 {
			fmt.Fprintln(p.out)
		}
		for i, name := range header {
			line := name.(string) + strings.Repeat(" ", nameWidth-width(name)) + separator + row[i].(string)
			if _, err := fmt.Fprintln(p.out, strings.TrimRight(line, " ")); err != nil {
				return err
			}
		}
	}
	return nil
}
