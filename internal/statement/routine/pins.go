package routine

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// isBound reports whether a body keeps the meaning that its names have now. Where the dialect does not ask for that,
// only a function that ends in a statement does: programs rely on the other forms looking names up as they run.
func isBound(d *ddl.Statement, node *ast.CreateRoutine) bool {
	body := strings.ToLower(node.Body.Text)
	inString := !strings.HasPrefix(body, "begin") && !strings.HasPrefix(body, "return")
	return node.Body.SQL && !inString && (d.Follows(dialect.BoundBodies) || node.Function && resultStatement(node.Body) != nil)
}

// pinBody ties the names of a bound body to their objects. A statement that does not bind yet, as before
// its tables are made, and a temporary object in a lasting routine, are left to be looked up at each call.
func (c *compiler) pinBody(d *ddl.Statement, routine *catalog.Routine, node *ast.CreateRoutine) {
	if !isBound(d, node) {
		return
	}
	env := d.Env()
	c.namesUpTo(len(c.variables), true)(env)
	for _, part := range node.Body.Parts() {
		if pins, err := binder.PinNames(env, part); err == nil {
			env.Pins = pins
		}
	}
	routine.Pins = slices.DeleteFunc(env.Pins, func(pin catalog.Pin) bool {
		return !d.Editor.IsTemporary(routine) && d.Editor.IsTemporary(d.Schema().Get(pin.Object))
	})
}
