// Package cursor carries out DECLARE, FETCH, MOVE and CLOSE, and finds the row of WHERE CURRENT OF.
//
// A cursor is a query that has been started, and so has its snapshot, and that runs only as far as it is fetched.
// The rows that may be wanted again go to a temporary file. A rollback past its DECLARE closes it, and
// undoes neither a move nor a CLOSE. The commit closes it too, or reads the rest of it if it is WITH HOLD.
package cursor

import (
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

// maxCursors bounds the open cursors of one connection.
const maxCursors = 1000

// Cursors are those of one connection.
type Cursors struct {
	Session   *session.State
	TempFiles vfs.FS

	open map[string]*cursor
}

// requireAccess keeps another user's routine from reading the connection's cursors, and from leaving its own in their place.
func (s *Cursors) requireAccess() error {
	return s.Session.RequireOwnConnection(s.Session.Scope().User, "using a cursor of the connection")
}

func (s *Cursors) find(name ast.Ident) (*cursor, error) {
	if err := s.requireAccess(); err != nil {
		return nil, err
	}
	switch c := s.open[name.Word()]; {
	case c == nil:
		return nil, sqlerr.At(name.Offset(), sqlerr.InvalidCursorName, "cursor %q does not exist", name.Name)
	case c.busy:
		return nil, sqlerr.At(name.Offset(), sqlerr.InvalidCursorState, "cursor %q is in use by the statement around this one", name.Name)
	default:
		return c, nil
	}
}

// Close carries out CLOSE.
func (s *Cursors) Close(node *ast.Close) error {
	if node.Cursor.IsZero() {
		err := s.requireAccess()
		if err == nil {
			s.CloseAll()
		}
		return err
	}
	c, err := s.find(node.Cursor)
	if err == nil {
		c.close()
	}
	return err
}

// CloseAll closes every cursor, held ones too.
func (s *Cursors) CloseAll() {
	for _, c := range s.open {
		c.close()
	}
}

// Description is what a client needs to know of a cursor's rows.
type Description struct {
	Columns []plan.Column
	Binary  bool
}

// Describe tells of the cursor that a name means, if there is one.
func (s *Cursors) Describe(name string) (d Description, found bool) {
	c := s.open[name]
	if c == nil {
		return d, false
	}
	return Description{c.columns, c.node.Binary}, true
}

// List describes the cursors in the order of their names.
func (s *Cursors) List() (list []reader.Cursor) {
	for _, name := range slices.Sorted(maps.Keys(s.open)) {
		c := s.open[name]
		list = append(list, reader.Cursor{Name: c.node.Name.Name, Text: c.node.Text, Holdable: c.node.Hold, Binary: c.node.Binary, Scrollable: c.scrolls, Created: c.created})
	}
	return list
}

// CurrentRow returns the table and the id of the row that WHERE CURRENT OF means.
func (s *Cursors) CurrentRow(schema *catalog.Snapshot, name ast.Ident) (catalog.ID, value.Value, error) {
	c, err := s.find(name)
	if err != nil {
		return catalog.NoID, value.Value{}, err
	}
	var problem string
	switch {
	case c.held:
		problem = "is held from a previous transaction"
	case c.table == nil:
		problem = "is not a simply updatable scan of one table"
	case !c.onRow():
		problem = "is not positioned on a row"
	case schema.Table(c.table.ID) == nil || schema.Table(c.table.ID).Storage != c.table.Storage:
		problem = "reads a table that has since been dropped or rewritten"
	default:
		return c.table.ID, c.row[len(c.columns)], nil
	}
	return catalog.NoID, value.Value{}, sqlerr.At(name.Offset(), sqlerr.InvalidCursorState, "cursor %q %s", name.Name, problem)
}
