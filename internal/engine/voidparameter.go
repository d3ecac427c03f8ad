package engine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// JDBC sends {? = call f(?)} as SELECT * FROM f($1, $2), and declares the parameter that stands for the result as void.
// PostgreSQL leaves such a parameter out of a function's arguments. In a CALL it takes it as one of no declared type.

// isPlaceOfResult reports whether a parameter, counted from 0, only stands for a function's result.
func (s *Script) isPlaceOfResult(parameter int) bool {
	_, isQuery := s.First().(*ast.Query)
	return isQuery && parameter >= 0 && parameter < len(s.declared) && s.declared[parameter] == oid.Void
}

// omitPlacesOfResults takes those parameters out of the calls in FROM. The script must not be shared yet.
func (s *Script) omitPlacesOfResults() {
	query, ok := s.First().(*ast.Query)
	if !ok {
		return
	}
	body, ok := query.Body.(*ast.Select)
	if !ok {
		return
	}
	for _, source := range body.From {
		if f, ok := source.(*ast.TableFunc); ok && f.Call.ArgNames == nil {
			f.Call.Args = slices.DeleteFunc(f.Call.Args, func(arg ast.Expr) bool {
				parameter, ok := arg.(*ast.Param)
				return ok && s.isPlaceOfResult(parameter.Number-1)
			})
		}
	}
}

// voidParameterType returns the type of a parameter that was declared as void. Whatever text is sent for a result is ignored.
func (s *Script) voidParameterType(parameter int) value.Type {
	if s.isPlaceOfResult(parameter) {
		return value.TypeOf(value.Text)
	}
	return value.Type{}
}

// ParameterOIDs returns the types of the parameters as a client is told them.
func (d *Described) ParameterOIDs() []oid.OID {
	oids := oidsOf(d.Parameters)
	for i := range oids {
		if d.Script.isPlaceOfResult(i) {
			oids[i] = oid.Void
		}
	}
	return oids
}
