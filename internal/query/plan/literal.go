package plan

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// Literal is a value that is written in the text, but that the plan takes as a parameter, so
// that it can serve texts with other values there. It is never NULL.
type Literal struct {
	// Number is its place among the literals of the text.
	Number int
	// Convert, unless nil, makes it from the earlier parameter From, as the binder would have converted
	// a constant. It fails for a value with which the binder would have done anything else.
	Convert func(value.Value) (value.Value, bool)
	From    int
	// Value is what it is in the text that is being planned.
	Value value.Value
	// Compared says that it stands in a condition. Any other is only stored, and so has no bearing on the plan.
	Compared bool
	// Needed says that binding or planning would have made use of its very value. The text must be planned again with a constant in its place.
	Needed bool
}

// LiteralOf returns the literal that e is, or nil.
func LiteralOf(e Expr) *Literal {
	if param, ok := e.(*Param); ok {
		return param.Literal
	}
	return nil
}

// Assumption is an estimate of rows on which the plan of a statement with literals was chosen.
type Assumption struct {
	Table *catalog.Table
	// Column is nil for the size of the table. Otherwise the rows are those that have one of Values there, or lie between Low and High.
	Column    *catalog.Column
	Values    []Expr
	Low, High RangeEnd
	// Sampled says that missing statistics were worth gathering.
	Sampled bool
	Rows    float64
}

// RangeEnd is one end of a range. Its Value is nil if there is none.
type RangeEnd struct {
	Value     Expr
	Inclusive bool
}
