package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// generateName returns owner_detail_label, with a number after the label if that is taken.
func generateName(owner, detail, label string, taken func(string) bool) string {
	for n, numbered := 1, label; ; n++ {
		if name := joinName(owner, detail, numbered); !taken(name) {
			return name
		}
		numbered = label + strconv.Itoa(n)
	}
}

// SerialSequenceName returns the name that the sequence of a new serial column gets, given the names in use in its schema.
func SerialSequenceName(table, column string, taken func(name string) bool) string {
	return generateName(table, column, "seq", taken)
}

// changesCase reports whether a rename changes only the case of a name, and so needs no free one.
func changesCase(name string, to ast.Ident) bool { return to.Means(name) && to.Name != name }

// joinName shortens the longer of owner and detail until the name fits. The limit is
// PostgreSQL's in every dialect, so that migrations written for it find the same names.
func joinName(owner, detail, label string) string {
	room := ast.MaxNameBytes - len(label) - 1
	if detail == "" {
		return ast.Clip(owner, room) + "_" + label
	}
	a, b := len(owner), len(detail)
	for a+b > room-1 {
		if a > b {
			a--
		} else {
			b--
		}
	}
	return ast.Clip(owner, a) + "_" + ast.Clip(detail, b) + "_" + label
}

func columnNames(t *catalog.Table, ids []catalog.ColumnID, separator string) string {
	if len(ids) == 1 {
		return t.Column(ids[0]).Name
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = t.Column(id).Name
	}
	return strings.Join(names, separator)
}

// indexName generates the name of an index, whose keys are named by parts.
func (d *draft) indexName(parts []string, label string) string {
	for i, part := range parts {
		for n := 1; slices.Contains(parts[:i], parts[i]); n++ {
			parts[i] = part + strconv.Itoa(n)
		}
	}
	return generateName(d.t.Name, strings.Join(parts, "_"), label, d.indexNameTaken)
}

func (d *draft) indexNameTaken(generated string) bool {
	name := d.ident(0, generated)
	return d.indexHolder(name) != nil || hasConstraint(d.t, name) || d.Schema().Named(d.t.Parent, catalog.Relations, name) != nil
}

// indexHolder returns the table in the draft's schema that has an index of that name, or nil.
func (d *draft) indexHolder(name ast.Ident) *catalog.Table {
	if d.t.IndexOf(name) != nil {
		return d.t
	}
	if holder, ok := d.Schema().Named(d.t.Parent, catalog.Indexes, name).(*catalog.Table); ok && holder.ID != d.t.ID {
		return holder
	}
	return nil
}

// claimIndexName fails if a name is taken. An index that was made for a foreign key gives its name up.
func (d *draft) claimIndexName(name ast.Ident) error {
	if d.Follows(dialect.StrictQueries) && (name.Means(d.t.Name) || d.Schema().Named(d.t.Parent, catalog.Relations, name) != nil) {
		return sqlerr.At(name.Offset(), sqlerr.DuplicateTable, "relation %q already exists", name.Name)
	}
	holder := d.indexHolder(name)
	if holder == nil {
		return nil
	}
	if holder.IndexOf(name).Origin != catalog.ForeignKeySupport {
		return d.indexExists(name)
	}
	yield := func(holder *draft) error {
		index := holder.changeIndex(holder.t.IndexOf(name))
		index.Name = holder.foreignKeyIndexName(keyColumns(index))
		return nil
	}
	if holder == d.t {
		return yield(d)
	}
	return d.changeTable(holder, yield)
}

// constraintName returns the given name if no constraint of the table has it, or else generates one.
func (d *draft) constraintName(given ast.Ident, detail, label string) (string, error) {
	if err := d.checkRoom(len(d.t.Checks)+len(d.t.ForeignKeys), "check and foreign key constraints"); err != nil {
		return "", err
	}
	if given.IsZero() {
		taken := constraintNames(d.t)
		return generateName(d.t.Name, detail, label, func(name string) bool { return taken[ast.Fold(name)] }), nil
	}
	if hasConstraint(d.t, given) {
		return "", sqlerr.At(given.Offset(), sqlerr.DuplicateObject, "constraint %q of table %q already exists", given.Name, d.t.Name)
	}
	return given.Name, nil
}

// constraintNames returns the folded names of a table's constraints.
func constraintNames(t *catalog.Table) map[string]bool {
	names := checkNames(t.Checks)
	for _, key := range t.ForeignKeys {
		names[ast.Fold(key.Name)] = true
	}
	for _, index := range t.Indexes {
		if isConstraint(index) {
			names[ast.Fold(index.Name)] = true
		}
	}
	return names
}

func checkNames(checks []*catalog.Check) map[string]bool {
	names := make(map[string]bool, len(checks))
	for _, check := range checks {
		if !check.Inherited {
			names[ast.Fold(check.Name)] = true
		}
	}
	return names
}

// expressionName is what a key of an index adds to the index's generated name.
func expressionName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.FuncCall:
		return e.Name.Object().Name
	case *ast.ColumnRef:
		return e.Name.Object().Name
	case *ast.Cast:
		if name := expressionName(e.X); name != "expr" {
			return name
		}
		return e.Type.Name
	}
	return "expr"
}
