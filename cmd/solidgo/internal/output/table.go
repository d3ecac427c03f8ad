package output

import (
	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/solidgo/solidgo/internal/value"
)

// pageRows bounds the rows held to measure the columns. A longer result is printed as several tables.
const pageRows = 10_000

func (p *Printer) printTable(result Result) error {
	var page []table.Row
	null, printed := Escape(p.NullText()), 0
	err := result.Each(func(values []value.Value) (err error) {
		if len(page) == pageRows {
			err, page, printed = p.printPage(result, page, printed), page[:0], printed+pageRows
		}
		row := make(table.Row, len(values))
		for i, v := range values {
			if row[i] = null; !v.IsNull() {
				row[i] = Escape(value.Format(v, result.Columns[i].Type, result.Zone))
			}
		}
		page = append(page, row)
		return err
	})
	if err != nil {
		return err
	}
	return p.printPage(result, page, printed)
}

// printPage prints rows that come after so many others.
func (p *Printer) printPage(result Result, rows []table.Row, before int) error {
	if p.NoHeader && len(rows) == 0 {
		return nil
	}
	t := table.NewWriter()
	t.Style().Format.Header, t.Style().Options.DrawBorder = text.FormatDefault, false
	t.SuppressTrailingSpaces()
	header, configs := make(table.Row, len(result.Columns)), make([]table.ColumnConfig, len(result.Columns))
	for i, column := range result.Columns {
		header[i], configs[i].Number = Escape(column.Name), i+1
		if column.Type.Kind.IsNumeric() {
			configs[i].Align, configs[i].AlignHeader = text.AlignRight, text.AlignRight
		}
	}
	if p.Expansion == ExpandAlways {
		return p.printRecords(header, rows, before)
	}
	if !p.NoHeader {
		t.AppendHeader(header)
	}
	t.SetColumnConfigs(configs)
	t.AppendRows(rows)
	rendered := t.Render()
	// A record of one column would be no narrower.
	if limit := p.width(); p.Expansion == ExpandWide && limit > 0 && len(rows) > 0 && len(header) > 1 && text.LongestLineLen(rendered) > limit {
		return p.printRecords(header, rows, before)
	}
	_, err := p.out.WriteString(rendered + "\n")
	return err
}
