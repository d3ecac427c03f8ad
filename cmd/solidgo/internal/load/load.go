// Package load inserts the rows of a file into a table, and spells those of a dump.
package load

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	batchValues = 500
	batchBytes  = 16 << 20
	// selfReferenceValues is the batch for a table whose rows may refer to later ones, which must be in the same statement.
	selfReferenceValues = 1_000_000
)

// Loader inserts rows in batches, and tells which line is at fault. The caller makes it atomic.
type Loader struct {
	conn    *client.Embedded
	columns []*catalog.Column
	insert  string // the statement up to its rows
	full    int    // rows in a batch
	scripts map[int]*engine.Script

	values []value.Value
	lines  []int
	bytes  int
	// Rows counts those inserted.
	Rows int64
}

// FindTable returns the table that a name means.
func FindTable(view engine.View, name ast.Name) (*catalog.Table, error) {
	o, err := view.Schema.Lookup(view.Path, view.Rights, catalog.Relations, "table", name)
	if err != nil {
		return nil, err
	}
	t, isTable := o.(*catalog.Table)
	switch {
	case !isTable || t.Query != nil:
		return nil, sqlerr.New(sqlerr.WrongObjectType, "cannot load rows into %s %q", o.Kind(), o.Head().Name)
	case !view.Rights.Allows(t, catalog.Insert, catalog.AnyColumn):
		return nil, catalog.Denied(t)
	}
	return t, nil
}

// StoredColumns lists the columns that take values.
func StoredColumns(t *catalog.Table) (columns []*catalog.Column) {
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Hidden && c.Generated == nil {
			columns = append(columns, c)
		}
	}
	return columns
}

// ColumnList spells the names of columns.
func ColumnList(columns []*catalog.Column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = ast.QuoteIdent(c.Name)
	}
	return strings.Join(names, ", ")
}

// New returns a loader for some columns of a table.
func New(conn *client.Embedded, view engine.View, t *catalog.Table, columns []*catalog.Column) *Loader {
	l := &Loader{conn: conn, columns: columns, full: 1, scripts: make(map[int]*engine.Script)}
	l.insert = "INSERT INTO " + render.Name(view.Schema, view.Path, t)
	if len(columns) == 0 {
		l.insert += " DEFAULT VALUES"
		return l
	}
	l.insert += " (" + ColumnList(columns) + ") OVERRIDING SYSTEM VALUE VALUES "
	l.full = max(1, batchValues/len(columns))
	if slices.ContainsFunc(t.ForeignKeys, func(key *catalog.ForeignKey) bool { return key.Parent == t.ID }) {
		l.full = selfReferenceValues / len(columns)
	}
	return l
}

// Add takes a row of text values and NULLs, one for each column.
func (l *Loader) Add(ctx context.Context, line int, fields []value.Value) (err error) {
	for i, v := range fields {
		if !v.IsNull() {
			l.bytes += len(v.Text())
			if v, err = value.Parse(v.Text(), l.columns[i].Type, l.conn.Zone()); err != nil {
				fault := *sqlerr.From(err)
				fault.Message = fmt.Sprintf("column %q: %s", l.columns[i].Name, fault.Message)
				return &textfile.Error{Line: line, Err: &fault}
			}
		}
		l.values = append(l.values, v)
	}
	if l.lines = append(l.lines, line); len(l.lines) == l.full || l.bytes > batchBytes {
		return l.Flush(ctx)
	}
	return nil
}

// Flush inserts the rows that are waiting.
func (l *Loader) Flush(ctx context.Context) error {
	if len(l.lines) == 0 {
		return nil
	}
	if err := l.run(ctx, 0, len(l.lines)); err != nil {
		return l.findFailingRow(ctx, err)
	}
	l.Rows += int64(len(l.lines))
	l.values, l.lines, l.bytes = l.values[:0], l.lines[:0], 0
	return nil
}

func (l *Loader) run(ctx context.Context, first, rows int) (err error) {
	width := len(l.columns)
	script := l.scripts[rows]
	if script == nil {
		text := l.insert
		if width > 0 {
			row := "(" + strings.Repeat("?,", width-1) + "?)"
			text += strings.Repeat(row+",", rows-1) + row
		}
		if script, err = l.conn.Prepare(text); err != nil {
			return err
		}
		l.scripts[rows] = script
	}
	_, err = l.conn.Exec(ctx, script, slices.Clone(l.values[first*width:(first+rows)*width]))
	return err
}

// findFailingRow goes through a failed batch row by row, to find the one that fails in the same way.
func (l *Loader) findFailingRow(ctx context.Context, batchErr error) error {
	batch := sqlerr.Unpositioned(batchErr)
	for i, line := range l.lines {
		if ctx.Err() != nil {
			break
		}
		if err := l.run(ctx, i, 1); err != nil && sqlerr.From(err).Message == batch.Message && sqlerr.From(err).Detail == batch.Detail {
			return &textfile.Error{Line: line, Err: batch}
		}
	}
	return batch
}
