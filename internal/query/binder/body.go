package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// PinNames binds a statement or an expression of a routine's body, and returns env.Pins with
// a pin for each other name that it uses. Given as Env.Pins, they keep what those names mean.
func PinNames(env *Env, node ast.Node) (pins []catalog.Pin, err error) {
	_, err = run(env, func(b *binder) {
		b.origin.pinsBody = true
		switch node := node.(type) {
		case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
			b.queryOrWrite(node.(ast.Statement))
		case ast.Expr:
			b.block.clause = clause{name: "this expression"}
			b.expr(node)
		}
		pins = b.origin.pins
	})
	return pins, err
}
