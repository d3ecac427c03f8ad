package ast

// Recompute names something that is to be derived again. It has no syntax: the engine
// asks for it on a database of the first release.
type Recompute struct {
	Object uint64 // its id in the catalog
	Part   Derived
}

// Derived is a part of an object that follows from stored SQL.
type Derived uint8

// The derived parts.
const (
	DerivedChecks  Derived = iota // whether the checks of a table or a domain hold
	DerivedIndexes                // the expressions and predicates of a table's indexes
	DerivedRows                   // of a materialized view
)
