package dump

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/value"
)

func (d *dumper) writeRows(ctx context.Context) {
	for _, t := range all[*catalog.Table](d) {
		if d.err == nil && !isView(t) && t.Persistence != catalog.GlobalTemporary {
			d.fail(d.writeRowsOf(ctx, t))
		}
	}
}

func (d *dumper) writeRowsOf(ctx context.Context, t *catalog.Table) error {
	columns := storedColumns(d.asLoaded(t))
	names, target := columnList(columns), d.Name(t)
	if names != "" {
		target += " (" + names + ")"
	}
	// The connection may be in any catalog.
	query := "SELECT " + cmp.Or(names, "1") + " FROM " + ddltext.Deparser{Schema: d.Schema}.Name(t)
	var line []byte
	err := client.Each(ctx, d.conn, query, func(row []value.Value) error {
		if line == nil {
			d.write("\nCOPY ", target, " FROM STDIN")
		}
		line = appendRow(line[:0], row, columns)
		_, err := d.out.Write(line)
		return err
	})
	if err == nil && line != nil {
		_, err = d.out.WriteString(bulk.EndMarker + "\n")
	}
	return err
}

// storedColumns lists the columns that take values.
func storedColumns(t *catalog.Table) (columns []*catalog.Column) {
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Hidden && c.Generated == nil {
			columns = append(columns, c)
		}
	}
	return columns
}

// columnList spells the names of columns.
func columnList(columns []*catalog.Column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = ast.QuoteIdent(c.Name)
	}
	return strings.Join(names, ", ")
}

// appendRow appends a row as COPY reads it.
func appendRow(line []byte, row []value.Value, columns []*catalog.Column) []byte {
	for i, column := range columns {
		if i > 0 {
			line = append(line, '\t')
		}
		if row[i].IsNull() {
			line = append(line, `\N`...)
			continue
		}
		line = bulk.AppendField(line, []byte(value.Format(row[i], column.Type, nil)))
	}
	return append(line, '\n')
}

// writePositions comes after the rows, which move the sequences of their identity columns.
func (d *dumper) writePositions(ctx context.Context) {
	d.out.WriteByte('\n')
	for _, q := range all[*catalog.Sequence](d) {
		n, used, err := d.conn.SequenceState(ctx, q)
		d.fail(err)
		d.write(fmt.Sprintf("SELECT pg_catalog.setval(%s, %d, %t)", ast.QuoteString(d.Name(q)), n, used))
	}
}
