package bulk

import (
	"cmp"
	"fmt"
	"io"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// loader is one COPY FROM.
type loader struct {
	*options
	node    *ast.Copy
	session *session.State
	client  *Client

	// These are set by bind.
	table                   *catalog.Table
	columns                 []function.Column
	forceNull, forceNotNull []bool

	input  io.Reader
	rows   rowReader // nil before the first row and after the last
	failed int       // the column whose value could not be read, plus one
}

// rowReader reads the rows of one format.
type rowReader interface {
	// read fills a row, or gives io.EOF.
	read(row []value.Value) error
	// place returns the number of the last row's line, and a column's text there if it is known. Column -1 is the whole line.
	place(column int) (line int64, text string)
}

func copyFrom(r statement.Request, node *ast.Copy, o *options, client *Client) error {
	if client.Input == nil {
		err := sqlerr.At(node.Offset(), sqlerr.FeatureNotSupported, "COPY FROM STDIN has nobody to send its rows")
		return sqlerr.Hinted(err, "prepare it in a transaction, and call the statement's Exec for each row")
	}
	if err := r.Session().Control.CheckWritable("COPY FROM"); err != nil {
		return err
	}
	l := &loader{options: o, node: node, session: r.Session(), client: client}
	insert, err := r.Open(r.Context(), l.bind)
	if err != nil {
		return l.locate(err)
	}
	_, _, err = insert.Next()
	outcome, closing := insert.Close(nil)
	r.SetRowsAffected(outcome.RowCount)
	return l.locate(cmp.Or(err, closing))
}

func (l *loader) bind(env *binder.Env) (*plan.Statement, error) {
	o, err := findRelation(env, l.node.Table)
	if err != nil {
		return nil, err
	}
	if l.table, _ = o.(*catalog.Table); l.table == nil || l.table.Query != nil {
		return nil, sqlerr.At(l.node.Table.Offset(), sqlerr.WrongObjectType, "cannot copy to %s %q", o.Kind(), o.Head().Name)
	}
	columns, err := columnsOf(l.table, l.node.Columns)
	if err != nil {
		return nil, err
	}
	idents, names := make([]ast.Ident, len(columns)), make([]string, len(columns))
	l.columns = make([]function.Column, len(columns))
	for i, c := range columns {
		t := c.Type
		if t.User != nil && t.User.Class == value.DomainClass {
			t = t.Base() // the insert checks the domain
		}
		if err := l.format.Check(&t); err != nil {
			return nil, err
		}
		idents[i], names[i], l.columns[i] = exactName(l.node.Pos, c), c.Name, function.Column{Name: c.Name, Type: t}
	}
	exists := func(name ast.Ident) bool { return l.table.ColumnOf(name) != nil }
	if l.forceNull, err = l.forced("force_null", names, exists); err != nil {
		return nil, err
	}
	if l.forceNotNull, err = l.forced("force_not_null", names, exists); err != nil {
		return nil, err
	}
	source := &function.Table{Name: "stdin", Columns: l.columns, Volatility: function.Volatile, Open: l.open}
	for i := 0; l.defaultMark != nil && i < len(columns); i++ {
		source.Columns = append(source.Columns, function.Column{Name: "default", Type: value.TypeOf(value.Bool)})
	}
	return binder.BindCopy(env, l.node, idents, source)
}

func (l *loader) open(ctx *function.Context, _ []value.Value) (function.Rows, error) {
	if l.freeze && !l.tableIsNew() {
		return nil, sqlerr.New(sqlerr.NotInPrerequisiteState, "cannot perform COPY FREEZE because the table was not created or truncated in the current transaction")
	}
	l.input = l.client.Input(ctx.Context, Layout{l.format, len(l.columns)})
	maxBytes := min(cmp.Or(l.client.MaxLineBytes, MaxLineBytes), MaxLineBytes)
	if l.format == codec.Binary {
		l.rows = newBinaryRows(l, maxBytes)
	} else {
		l.rows = &textRows{loader: l, lines: newLineReader(l.input, &l.syntax, maxBytes)}
	}
	return l, nil
}

// tableIsNew reports whether no other connection can have seen the table's storage.
func (l *loader) tableIsNew() bool {
	editor := l.session.Editor
	committed := editor.At(editor.Since()).Table(l.table.ID)
	return committed == nil || committed.Storage != l.table.Storage || l.table.HasPrivateRows()
}

// Next reads a row for the insert.
func (l *loader) Next(row []value.Value) (bool, error) {
	if l.rows == nil {
		return false, nil
	}
	if err := l.rows.read(row); err != io.EOF {
		return err == nil, err
	}
	l.rows = nil
	_, err := io.Copy(io.Discard, l.input) // the client may yet call the COPY off
	return false, err
}

// maxShownBytes bounds the input that an error quotes.
const maxShownBytes = 100

// locate adds to an error the place in the input at which it came.
func (l *loader) locate(err error) error {
	if err == nil || l.rows == nil {
		return err
	}
	line, text := l.rows.place(l.failed - 1)
	where := fmt.Sprintf("COPY %s, line %d", l.table.Name, line)
	if l.failed > 0 {
		where += ", column " + l.columns[l.failed-1].Name
	}
	if len(text) > maxShownBytes {
		text = ast.Clip(text, maxShownBytes) + "..."
	}
	if text != "" {
		where += `: "` + text + `"`
	}
	located := *sqlerr.From(err)
	if located.Where != "" {
		where = located.Where + "; " + where
	}
	located.Where = where
	return &located
}
