package ddl

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// CreateStorage makes the empty storage of t, under the id t.Storage, with its indexes.
func (s *Statement) CreateStorage(t *catalog.Table) error {
	_, err := s.Control.Tx.CreateTable(table.ID(t.Storage), table.TableOptions{
		Transient:    t.Persistence == catalog.Transient,
		Temporary:    t.Persistence == catalog.Temporary,
		StayInMemory: t.InMemory,
	})
	for i := 0; i < len(t.Indexes) && err == nil; i++ {
		err = s.buildIndex(t, t.Indexes[i])
	}
	return err
}

func (s *Statement) storageOf(t *catalog.Table) *table.Table {
	return s.Store.Table(table.ID(t.Storage))
}

func (s *Statement) dropStorage(t *catalog.Table) error {
	if t.HasPrivateRows() {
		if err := s.Host.DropPrivateRows(s.Context, t); err != nil {
			return err
		}
	}
	return s.Control.Tx.DropTable(s.Context, s.storageOf(t))
}

// IndexSpec describes an index of t to the store.
func IndexSpec(t *catalog.Table, index *catalog.Index) table.IndexSpec {
	spec := table.IndexSpec{Columns: make([]table.KeyColumn, len(index.Keys)), Unique: index.Unique, NullsNotDistinct: index.NullsNotDistinct}
	for i, key := range index.Keys {
		c := t.Column(key.Column)
		spec.Columns[i] = table.KeyColumn{Slot: c.Field, Kind: c.Type.Kind, Order: value.OrderOf(key.Descending, key.NullsFirst), Missing: c.Missing}
	}
	if index.Predicate != 0 {
		spec.Gated, spec.GateSlot = true, t.Column(index.Predicate).Field
	}
	return spec
}

// buildIndex stores an index that t lists.
func (s *Statement) buildIndex(t *catalog.Table, index *catalog.Index) error {
	_, duplicate, err := s.Control.Tx.CreateIndex(s.Context, s.storageOf(t), table.IndexID(index.ID), IndexSpec(t, index))
	switch {
	case duplicate != nil:
		return DuplicateKey(t, index, duplicate.Row)
	case err != nil || !t.HasPrivateRows() || !index.Unique:
		return err
	}
	if err := s.requireAllRows(t); err != nil {
		return err
	}
	_, err = s.Host.Index(s.Context, t, index)
	return err
}

// DuplicateKey is the error for a row that keeps a unique index from being built.
func DuplicateKey(t *catalog.Table, index *catalog.Index, row []byte) error {
	columns := keyColumns(index)
	values := make([]value.Value, len(columns))
	decoderOf(t, columns).Borrow(row, values)
	err := sqlerr.New(sqlerr.UniqueViolation, "could not create unique index %q: a duplicate key violates unique constraint %[1]q", index.Name)
	err.Detail, err.Constraint, err.Table = describeKey(t, columns, values)+" is duplicated", index.Name, t.Name
	return err
}

func describeKey(t *catalog.Table, columns []catalog.ColumnID, values []value.Value) string {
	names, texts := make([]string, len(columns)), make([]string, len(columns))
	for i, id := range columns {
		c := t.Column(id)
		if names[i], texts[i] = c.Name, "null"; c.Hidden && c.Generated != nil {
			names[i] = c.Generated.Text
		}
		if !values[i].IsNull() {
			texts[i] = ast.Clip(value.Format(values[i], c.Type, nil), 100)
		}
	}
	return fmt.Sprintf("key (%s)=(%s)", strings.Join(names, ", "), strings.Join(texts, ", "))
}

func keyColumns(index *catalog.Index) []catalog.ColumnID {
	columns := make([]catalog.ColumnID, len(index.Keys))
	for i, key := range index.Keys {
		columns[i] = key.Column
	}
	return columns
}

func decoderOf(t *catalog.Table, columns []catalog.ColumnID) *value.RowDecoder {
	list := make([]value.RowColumn, len(columns))
	for i, id := range columns {
		c := t.Column(id)
		list[i] = value.RowColumn{Slot: c.Field, Kind: c.Type.Kind, Missing: c.Missing, Dest: i}
	}
	return value.NewRowDecoder(list)
}

// requireAllRows fails if t has rows that this connection can neither validate nor rewrite.
func (s *Statement) requireAllRows(t *catalog.Table) error {
	if t.Persistence == catalog.GlobalTemporary && s.Host.OthersHavePrivateRows(t) {
		return sqlerr.New(sqlerr.ObjectInUse, "global temporary table %q holds rows of another connection", t.Name)
	}
	return nil
}

// scan runs a query over the latest rows of t, whose writers have been stopped.
func (s *Statement) scan(t *catalog.Table, bound *plan.Statement, visit func(row []value.Value) (bool, error)) error {
	if err := s.requireAllRows(t); err != nil {
		return err
	}
	return s.Host.Query(s.Context, bound, s.Arguments, true, visit)
}

// rowsPerContextCheck bounds how long a loop over rows outlives a cancellation.
const rowsPerContextCheck = 1024

// eachRow visits some columns of the latest rows of t, whose writers have been stopped.
func (s *Statement) eachRow(t *catalog.Table, columns []catalog.ColumnID, visit func(values []value.Value) error) error {
	if err := s.requireAllRows(t); err != nil {
		return err
	}
	stored, err := s.Host.Rows(s.Context, t)
	if err != nil {
		return err
	}
	latest := s.Control.Tx.Latest(s.Context)
	defer latest.Release()
	decoder, values := decoderOf(t, columns), make([]value.Value, len(columns))
	var rows table.HeapCursor
	rows.Open(latest, stored, table.RowRange{}, table.Access{})
	for n := 0; rows.Next(); n++ {
		if n%rowsPerContextCheck == 0 && s.Context.Err() != nil {
			return sqlerr.Canceled(s.Context)
		}
		decoder.Borrow(rows.Row(), values)
		if err := visit(values); err != nil {
			return err
		}
	}
	return rows.Err()
}
