package binder

import (
	"strconv"
	"strings"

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
	if star, ok := e.(*ast.Star); ok {
		columns, home = b.star(star)
	}
	var lets letBindings
	var members, present []plan.Expr
	for i, field := range b.fieldsOnce(&lets, e) {
		key := "f" + strconv.Itoa(i+1)
		if columns != nil {
			key = columns[i].name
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
