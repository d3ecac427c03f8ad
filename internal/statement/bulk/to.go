package bulk

import (
	"encoding/binary"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// unloader is one COPY TO. Its rows, end to end, are the data.
type unloader struct {
	*options
	node *ast.Copy
	zone *time.Location

	// These are set by bind.
	columns    []plan.Column
	forceQuote []bool
	writes     bool

	query        statement.Rows
	begun, ended bool
	count        int64
	line, text   []byte
	arena        value.Arena
}

func copyTo(r statement.Request, node *ast.Copy, o *options, client *Client) (err error) {
	u := &unloader{options: o, node: node, zone: r.Session().Settings.Zone}
	if u.query, err = r.Open(r.Context(), u.bind); err != nil {
		return err
	}
	if client.BeginOutput != nil {
		client.BeginOutput(Layout{o.format, len(u.columns)})
	}
	result := statement.TextColumns("line")
	if !u.givesText() {
		result[0].Type = value.TypeOf(value.Bytes)
	}
	r.SetSource(result, u, !u.writes) // a write runs to its end, whether or not its rows are read
	return nil
}

func (u *unloader) givesText() bool { return u.format == codec.Text && u.charset == nil }

func (u *unloader) bind(env *binder.Env) (bound *plan.Statement, err error) {
	query, exists := u.node.Query, func(ast.Ident) bool { return false }
	if query == nil {
		o, _ := findRelation(env, u.node.Table) // the binder knows the system tables, and reports any other failure
		if query, err = queryOfTable(u.node, o); err != nil {
			return nil, err
		}
		if t, ok := o.(*catalog.Table); ok {
			exists = func(name ast.Ident) bool { return t.ColumnOf(name) != nil }
		}
	}
	if bound, err = binder.Bind(env, query); err != nil {
		return nil, err
	}
	if _, reads := query.(*ast.Query); !reads && len(bound.Columns) == 0 {
		return nil, sqlerr.At(query.Offset(), sqlerr.FeatureNotSupported, "COPY query must have a RETURNING clause")
	}
	u.columns, u.writes = bound.Columns, bound.Writes
	names := make([]string, len(u.columns))
	for i := range u.columns {
		if err := u.format.Check(&u.columns[i].Type); err != nil {
			return nil, err
		}
		names[i] = u.columns[i].Name
	}
	u.forceQuote, err = u.forced("force_quote", names, exists)
	return bound, err
}

// queryOfTable returns the query that COPY of a table stands for. o is nil unless the table is a user's.
func queryOfTable(node *ast.Copy, o catalog.Object) (*ast.Query, error) {
	names := node.Columns
	selected := &ast.Select{Pos: node.Pos, From: []ast.TableExpr{&ast.TableRef{Pos: node.Table[0].Pos, Name: node.Table}}}
	switch t, isTable := o.(*catalog.Table); {
	case isTable:
		columns, err := columnsOf(t, names)
		if err != nil {
			return nil, err
		}
		names = nil
		for _, c := range columns {
			names = append(names, exactName(node.Pos, c))
		}
	case o != nil:
		err := sqlerr.At(node.Table.Offset(), sqlerr.WrongObjectType, "cannot copy from %s %q", o.Kind(), o.Head().Name)
		return nil, sqlerr.Hinted(err, "use COPY (SELECT ...) TO")
	case names == nil:
		selected.Items = []ast.SelectItem{{Expr: &ast.Star{Pos: node.Pos}}}
	}
	for _, name := range names {
		selected.Items = append(selected.Items, ast.SelectItem{Expr: &ast.ColumnRef{Pos: name.Pos, Name: ast.Name{name}}})
	}
	return &ast.Query{Pos: node.Pos, Body: selected}, nil
}

func (u *unloader) Next() (bool, error) {
	first := !u.begun
	u.begun, u.line = true, u.line[:0]
	switch {
	case u.ended:
		return false, nil
	case first && u.header:
		return u.endLine(u.appendHeader(u.line))
	case first && u.format == codec.Binary:
		u.line = append(u.line, binaryHeader...)
	}
	row, more, err := u.query.Next()
	if u.ended = !more; !more {
		u.line = append(u.line, binaryTrailer...)
		return err == nil && u.format == codec.Binary, err
	}
	if u.count++; u.format == codec.Text {
		return u.endLine(u.appendRow(u.line, row))
	}
	u.line = binary.BigEndian.AppendUint16(u.line, uint16(len(u.columns)))
	for i := range u.columns {
		u.line = codec.Binary.AppendField(u.line, row[i], &u.columns[i].Type, u.zone)
	}
	return true, value.CheckLength(int64(len(u.line)))
}

func (u *unloader) appendHeader(line []byte) []byte {
	for i := range u.columns {
		if i > 0 {
			line = append(line, u.delimiter)
		}
		line = u.appendField(line, []byte(u.columns[i].Name), false, len(u.columns) == 1)
	}
	return line
}

func (u *unloader) appendRow(line []byte, row []value.Value) []byte {
	for i := range u.columns {
		if i > 0 {
			line = append(line, u.delimiter)
		}
		if row[i].IsNull() {
			line = append(line, u.null...)
		} else {
			u.text = codec.Text.Append(u.text[:0], row[i], &u.columns[i].Type, u.zone)
			line = u.appendField(line, u.text, u.forceQuote[i], len(u.columns) == 1)
		}
	}
	return line
}

func (u *unloader) endLine(line []byte) (more bool, err error) {
	u.line = append(line, '\n')
	if err = value.CheckLength(int64(len(u.line))); err == nil && u.charset != nil {
		u.line, err = u.charset.encode(u.line)
	}
	return err == nil, err
}

func (u *unloader) Row(dst []value.Value) []value.Value {
	if u.givesText() {
		return append(dst, u.arena.Keep(value.TextOf(u.line)))
	}
	return append(dst, u.arena.Keep(value.NewBytes(u.line)))
}

func (u *unloader) Close() statement.Result {
	_, _ = u.query.Close(nil) // Next has reported any failure
	return statement.Result{RowsAffected: u.count}
}
