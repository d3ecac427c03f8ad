package binder

import (
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// wholeRow returns table.* for a name that means a table and no column, and any other expression as it is.
func (b *binder) wholeRow(e ast.Expr) ast.Expr {
	ref, ok := e.(*ast.ColumnRef)
	if !ok {
		return e
	}
	if rel, _ := b.relationNamed(ref.Name); rel == nil {
		return e
	}
	if c, _ := b.lookUp(ref.Name); c != nil {
		return e
	}
	if b.env.Variable != nil && b.origin.isAdHoc() {
		if _, _, found := b.env.Variable(ref.Name); found {
			return e
		}
	}
	return &ast.Star{Pos: ref.Pos, Table: ref.Name}
}

// arguments binds the arguments of a call. COUNT and the functions that build JSON also take rows.
func (b *binder) arguments(name string, list []ast.Expr) []plan.Expr {
	switch name {
	case "count", "json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg",
		"json_build_object", "jsonb_build_object", "json_build_array", "jsonb_build_array":
	default:
		return b.exprs(list)
	}
	args := make([]plan.Expr, len(list))
	for i, e := range list {
		if args[i] = b.rowAsJSON(e, !strings.HasPrefix(name, "json_")); args[i] == nil {
			args[i] = b.expr(e)
		}
	}
	return args
}

// rowAsJSON binds a row, or a table's name standing for its row, as a JSON object. It returns nil for anything else.
func (b *binder) rowAsJSON(e ast.Expr, binary bool) plan.Expr {
	e = b.wholeRow(e)
	if !isRow(e) {
		return nil
	}
	var columns []*column
	var home *block
	var fields, members, present []plan.Expr
	if star, ok := e.(*ast.Star); ok {
		columns, home = b.wholeRowColumns(star)
		for _, c := range columns {
			fields = append(fields, b.use(c, home, e.Offset()))
		}
	}
	if fields == nil {
		fields = b.fields(e)
	}
	var lets letBindings
	for i, field := range fields {
		key, field := "f"+strconv.Itoa(i+1), b.evaluateOnce(&lets, field)
		if columns != nil {
			key = fieldName(columns[i])
		}
		members = append(members, text(key), field)
		if columns != nil && columns[i].rel.nullExtended {
			present = append(present, &plan.IsNull{Operand: field, Negated: true})
		}
	}
	name := "row_to_json"
	if binary {
		name = "jsonb_build_object"
	}
	object := b.builtin(name, e.Offset(), members...)
	if present != nil {
		// The row that an outer join makes up is NULL itself. A real one may hold nothing but NULLs.
		if marker := b.markerOf(columns[0].rel, home); marker != nil {
			present = []plan.Expr{&plan.IsNull{Operand: marker, Negated: true}}
		}
		object = b.choice([]plan.Expr{anyOf(present)}, []plan.Expr{object}, name, e.Offset())
	}
	return lets.wrap(object)
}

// wholeRowColumns returns the columns of table.* as a row. Unlike a star in a select list, that has the columns which the table
// has gained since stored text was defined, unless the text is the table's own or groups by each of the others.
func (b *binder) wholeRowColumns(star *ast.Star) ([]*column, *block) {
	columns, home := b.star(star)
	if star.Table == nil || len(columns) == 0 || !followsTable(columns[0].rel) {
		return columns, home
	}
	var all []*column
	for i, rel := 0, columns[0].rel; i < len(rel.columns); i++ {
		if c := &rel.columns[i]; c.rel != nil {
			all = append(all, c)
		}
	}
	isUngrouped := func(c *column) bool { return b.keyIndex(home, b.read(c, star.Offset())) < 0 }
	if len(all) > len(columns) && home.clause.has(aggregates) && !slices.ContainsFunc(columns, isUngrouped) {
		return columns, home
	}
	return all, home
}

// followsTable reports whether the whole row of a relation is that of a table or view as it is now.
func followsTable(rel *relation) bool { return rel.object != nil && !rel.own }

// fieldName returns the name of a column in its relation's whole row. An alias does not change the row of a table or view.
func fieldName(c *column) string {
	if followsTable(c.rel) {
		return catalog.ColumnsOf(c.rel.object)[c.position].Name
	}
	return c.name
}

// markerOf returns a value that is NULL only in the rows that an outer join makes up for rel.
// It is nil if the primary key tells as much. After grouping it tells whether the group has a real row.
func (b *binder) markerOf(rel *relation, home *block) plan.Expr {
	if rel.side == nil || rel.table != nil && rel.table.PrimaryKey() != nil {
		return nil
	}
	if rel.marker == plan.NoSlot {
		rel.marker = b.newSlot("present", booleanType, true)
		*rel.side = projected(*rel.side, []plan.Output{{Slot: rel.marker, Expr: boolean(true)}})
	}
	if home.keys == nil || !home.clause.has(aggregates) {
		return b.ref(rel.marker)
	}
	if rel.groupMarker == plan.NoSlot {
		fn, err := function.ResolveAggregate("bool_or", []value.Type{booleanType})
		b.check(noPosition, err)
		rel.groupMarker = b.newSlot("present", booleanType, true)
		home.calls = append(home.calls, plan.AggregateCall{Slot: rel.groupMarker, Fn: fn, Args: []plan.Expr{b.ref(rel.marker)}})
	}
	return b.ref(rel.groupMarker)
}

func isRow(e ast.Expr) bool {
	switch e.(type) {
	case *ast.Row, *ast.Star:
		return true
	}
	return false
}

// fields binds the fields of a row, or a single value as a row of one.
func (b *binder) fields(e ast.Expr) []plan.Expr {
	var all []plan.Expr
	switch e := e.(type) {
	case *ast.Row:
		for _, item := range e.Items {
			if _, nested := item.(*ast.Row); nested {
				b.unsupported(item.Offset(), "a row within a row")
			}
			all = append(all, b.fields(item)...)
		}
	case *ast.Star:
		columns, home := b.star(e)
		for _, c := range columns {
			all = append(all, b.use(c, home, e.Offset()))
		}
	default:
		return []plan.Expr{b.expr(e)}
	}
	if len(all) == 0 {
		b.unsupported(e.Offset(), "a row of no fields")
	}
	return all
}
