package systable

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// row is a row being filled in, by column name. What is not set is NULL.
type row struct {
	reader *Reader
	values []value.Value
}

// add appends a row to the table being computed.
func (r *Reader) add() row {
	values := make([]value.Value, len(r.table.positions))
	r.rows = append(r.rows, values)
	return row{r, values}
}

func (w row) has(column string) bool {
	_, has := w.reader.table.positions[column]
	return has
}

func (w row) set(column string, v value.Value) row {
	i, has := w.reader.table.positions[column]
	if !has {
		panic("system table " + w.reader.table.name + " has no column " + column)
	}
	w.values[i] = v
	return w
}

// text leaves the column NULL for "".
func (w row) text(column, s string) row {
	if s == "" {
		return w.set(column, value.Value{})
	}
	return w.set(column, value.NewText(s))
}

// name is text for the name of an object.
func (w row) name(column, s string) row {
	if w.reader.table.soliddb && s == strings.ToLower(s) {
		s = strings.ToUpper(s)
	}
	return w.text(column, s)
}

func (w row) int(column string, n int) row        { return w.int64(column, int64(n)) }
func (w row) int64(column string, n int64) row    { return w.set(column, value.NewInt(n)) }
func (w row) id(column string, id catalog.ID) row { return w.int64(column, int64(id)) }
func (w row) bool(column string, b bool) row      { return w.set(column, value.NewBool(b)) }
func (w row) yesNo(column string, b bool) row     { return w.text(column, either(b, "YES", "NO")) }
func (w row) flag(column string, b bool) row      { return w.int(column, either(b, 1, 0)) }
func (w row) role(column string, id catalog.ID) row {
	return w.name(column, w.reader.Schema.NameOf(id))
}

// time takes Unix seconds, and leaves the column NULL for 0.
func (w row) time(column string, seconds int64) row {
	if seconds == 0 {
		return w
	}
	if table := w.reader.table; table.view.Columns[table.positions[column]].Type.Kind == value.TimestampTZ {
		return w.set(column, value.NewTimestampTZ(time.Unix(seconds, 0)))
	}
	return w.set(column, value.NewTimestamp(time.Unix(seconds, 0).UTC()))
}

// qualified sets prefix_schema, prefix_name and, if the table has it, prefix_catalog.
func (w row) qualified(prefix string, schema catalog.ID, name string) row {
	if column := prefix + "_catalog"; w.has(column) {
		w.name(column, w.reader.catalogName(schema))
	}
	return w.name(prefix+"_schema", w.reader.schemaName(schema)).name(prefix+"_name", name)
}

// object is qualified for an object that lies in a schema.
func (w row) object(prefix string, o catalog.Object) row {
	return w.qualified(prefix, o.Head().Parent, o.Head().Name)
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
