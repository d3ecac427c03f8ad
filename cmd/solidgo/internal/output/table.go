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
	err := result.Each(func(values []value.Value) (err error) {
		if len(page) == pageRows {
			err, page = p.printPage(result, page), page[:0]
		}
		row := make(table.Row, len(values))
		for i, v := range values {
			row[i] = Escape(value.Format(v, result.Columns[i].Type, result.Zone))
		}
		page = append(page, row)
		return err
	})
	if err != nil {
		return err
	}
	return p.printPage(result, page)
}

func (p *Printer) printPage(result Result, rows []table.Row) error {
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
	if !p.NoHeader {
		t.AppendHeader(header)
	}
	t.SetColumnConfigs(configs)
	t.AppendRows(rows)
	_, err := p.out.WriteString(t.Render() + "\n")
	return err
}
