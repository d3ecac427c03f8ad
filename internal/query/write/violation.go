package write

import (
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// A detailFormatter formats values for an error, leaving out those that its user may not read.
type detailFormatter struct {
	schema *catalog.Snapshot
	rights catalog.Rights
	zone   *time.Location
}

// maxShownBytes bounds one value in an error.
const maxShownBytes = 64

func newDetailFormatter(env *exec.Env, user catalog.ID) detailFormatter {
	return detailFormatter{env.Catalog, env.Catalog.RightsOf(user), env.Functions.Location()}
}

func (s *Statement) detailFormatter() detailFormatter {
	return newDetailFormatter(s.env, s.host.User())
}

// mayRead takes the whole table's privilege for a hidden column, which may be computed from any other.
func (v detailFormatter) mayRead(t *catalog.Table, c *catalog.Column) bool {
	if c.Hidden {
		return v.rights.Allows(t, catalog.Select, 0)
	}
	return v.rights.Allows(t, catalog.Select, c.ID)
}

func (v detailFormatter) format(x value.Value, t value.Type) string {
	if x.IsNull() {
		return "null"
	}
	text := value.Format(x, t, v.zone)
	if len(text) > maxShownBytes {
		text = strings.ToValidUTF8(text[:maxShownBytes], "") + "..."
	}
	return text
}

// key returns "Key (a, b)=(1, 2)", or just "Key".
func (v detailFormatter) key(t *catalog.Table, columns []catalog.ColumnID, key []value.Value) string {
	names, values := make([]string, len(key)), make([]string, len(key))
	for i, id := range columns {
		c := t.Column(id)
		if !v.mayRead(t, c) {
			return "Key"
		}
		if names[i], values[i] = c.Name, v.format(key[i], c.Type); c.Hidden && c.Generated != nil {
			names[i] = c.Generated.Text
		}
	}
	return "Key (" + strings.Join(names, ", ") + ")=(" + strings.Join(values, ", ") + ")"
}

// FailingRow formats a row, whose values are by position, for the detail of an error that a user gets.
func FailingRow(env *exec.Env, user catalog.ID, t *catalog.Table, row []value.Value) string {
	v, whole := newDetailFormatter(env, user), true
	var names, values []string
	for i := range t.Columns {
		switch c := &t.Columns[i]; {
		case c.Hidden:
		case v.mayRead(t, c):
			names, values = append(names, c.Name), append(values, v.format(row[i], c.Type))
		default:
			whole = false
		}
	}
	switch {
	case values == nil:
		return ""
	case whole:
		return "Failing row contains (" + strings.Join(values, ", ") + ")."
	}
	return "Failing row contains (" + strings.Join(names, ", ") + ") = (" + strings.Join(values, ", ") + ")."
}

// failingRow formats the row in the buffer.
func (w *Writer) failingRow() string {
	return FailingRow(w.statement.env, w.statement.host.User(), w.table, w.decode(w.buffer))
}

func (w *Writer) nullViolation(position int) error {
	c := &w.table.Columns[position]
	err := sqlerr.New(sqlerr.NotNullViolation, "null value in column %q of relation %q violates not-null constraint", c.Name, w.table.Name)
	err.Detail = w.failingRow()
	return nameObjects(err, "", w.statement.env.Catalog, w.table, []catalog.ColumnID{c.ID})
}

func (w *Writer) checkViolation(k *check) error {
	err := sqlerr.New(sqlerr.CheckViolation, "new row for relation %q violates check constraint %q", w.table.Name, k.name)
	err.Detail = w.failingRow()
	columns := make([]catalog.ColumnID, len(k.reads))
	for i, position := range k.reads {
		columns[i] = w.table.Columns[position].ID
	}
	return nameObjects(err, k.name, w.statement.env.Catalog, w.table, columns)
}

// nameObjects names the objects at fault: a column too, if the constraint has just one.
func nameObjects(err *sqlerr.Error, constraint string, schema *catalog.Snapshot, t *catalog.Table, columns []catalog.ColumnID) error {
	err.Constraint, err.Schema, err.Table = constraint, schema.NameOf(t.Parent), t.Name
	if len(columns) == 1 && !t.Column(columns[0]).Hidden {
		err.ColumnName = t.Column(columns[0]).Name
	}
	return err
}

func quoted(name string) string { return strconv.Quote(name) }
