package render

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// Routine returns the definition of a routine, with the pinned names of its body spelled as path finds them now.
func Routine(schema *catalog.Snapshot, path catalog.Path, routine *catalog.Routine) string {
	if routine.Pins == nil {
		return routine.Definition
	}
	script, err := parser.For(routine.Dialect).Parse(routine.Definition)
	if err != nil {
		return routine.Definition
	}
	r := newRenderer(schema, path, &catalog.Source{Text: routine.Definition, Dialect: routine.Dialect, Pins: routine.Pins})
	for _, param := range routine.Params {
		if param.In {
			r.inputs = append(r.inputs, param.Column.Name)
		}
	}
	for _, part := range script.Statements[0].Node.(*ast.CreateRoutine).Body.Parts() {
		r.respell(part)
	}
	return r.apply()
}

// A write is an INSERT, UPDATE, DELETE or MERGE. Its table cannot take aliases for its columns, so each mention of those is respelled.
type write struct {
	table    *ast.TableRef
	assigned []ast.Ident // the columns that it gives values to
	mentions []columnMention
	// visibleFrom is the offset from which expressions see the table.
	visibleFrom int
	// isInsert says that columns are not to be qualified, and isMerge that a bare name may be the source's.
	isInsert, isMerge bool
}

func writeOf(statement any) (w write) {
	assign := func(set []ast.Assignment) {
		for _, a := range set {
			w.assigned = append(w.assigned, a.Columns...)
		}
	}
	switch s := statement.(type) {
	case *ast.Insert:
		w = write{table: s.Table, assigned: slices.Clone(s.Columns), visibleFrom: math.MaxInt, isInsert: true}
		if s.OnConflict != nil {
			assign(s.OnConflict.Set)
			w.visibleFrom = s.OnConflict.Offset()
		} else if s.Returning != nil {
			ast.Walk(s.Returning[0].Expr, func(e ast.Expr) bool {
				w.visibleFrom = min(w.visibleFrom, e.Offset())
				return true
			})
		}
	case *ast.Update:
		w.table, w.visibleFrom = s.Table, s.Table.Offset()
		assign(s.Set)
	case *ast.Delete:
		w.table, w.visibleFrom = s.Table, s.Table.Offset()
	case *ast.Merge:
		w = write{table: s.Table, visibleFrom: s.Table.Offset(), isMerge: true}
		for _, when := range s.Whens {
			assign(when.Set)
			w.assigned = append(w.assigned, when.Columns...)
		}
	}
	return w
}

// renameTarget gives the table of a write and its columns their present names. The table keeps its old name as an alias.
func (r *renderer) renameTarget(w write) {
	pin, o := r.pinOf(catalog.Relations, w.table.Name)
	if o == nil {
		return
	}
	alias := cmp.Or(w.table.Alias.Name, w.table.Name.Object())
	if w.table.Alias.Name.IsZero() && !alias.Means(o.Head().Name) {
		r.replace(w.table.Name[0], alias, Name(r.schema, r.path, o)+" AS "+ast.QuoteIdent(alias.Name))
	} else {
		r.rename(catalog.Relations, w.table.Name)
	}
	columns := visibleColumns(o)
	rename := func(name ast.Ident, qualifier string) {
		pinned := pinnedNamed(pin, name)
		i := slices.IndexFunc(columns, func(c catalog.Column) bool { return pinned != nil && c.ID == pinned.ID })
		if i >= 0 && !name.Means(columns[i].Name) {
			r.replace(name, name, qualifier+ast.QuoteIdent(columns[i].Name))
		}
	}
	for _, name := range w.assigned {
		rename(name, "")
	}
	for _, mention := range w.mentions {
		name, column := mention.name, mention.name.Object()
		switch {
		case name.Offset() < w.visibleFrom, (mention.nested || w.isMerge) && r.isInner(name):
		case len(name) > 1:
			if name.Schema().Key == alias.Key || w.isInsert && name.Schema().Key == "excluded" {
				rename(column, "")
			}
		case pinnedNamed(pin, column) == nil:
			// A column that has come to have the name of a parameter must not capture it.
			if i := slices.IndexFunc(r.inputs, column.Means); i >= 0 && !r.isInner(name) &&
				slices.ContainsFunc(columns, func(c catalog.Column) bool { return column.Means(c.Name) }) {
				r.replace(column, column, "$"+strconv.Itoa(i+1))
			}
		case w.isInsert:
			rename(column, "")
		default:
			rename(column, ast.QuoteIdent(alias.Name)+".")
		}
	}
}
