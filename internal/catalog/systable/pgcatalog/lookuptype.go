package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func lookUpType(r *reader.Reader, text string) (oid.OID, error) {
	written, err := parser.For(r.Dialect).ParseType(text)
	if err != nil {
		return 0, sqlerr.Unpositioned(err)
	}
	element, array := typeOIDs(r, written, strings.HasPrefix(strings.TrimSpace(text), `"char"`))
	if o := reader.Either(written.Array, array, element); o != 0 {
		return o, nil
	}
	return 0, sqlerr.New(sqlerr.UndefinedObject, "type %q does not exist", text)
}

// typeOIDs returns the OIDs of the type that a name means and of its arrays, or zeros.
func typeOIDs(r *reader.Reader, written *ast.TypeName, oneChar bool) (element, array oid.OID) {
	if written.Path != nil {
		if element, array = userTypeOIDs(r, written.Path); element != 0 {
			return element, array
		}
		if name, ok := strings.CutPrefix(written.Path.Object().Name, "_"); ok {
			if _, array = userTypeOIDs(r, append(written.Path.Qualifier(), ast.IdentIn(r.Dialect, 0, name))); array != 0 {
				return array, 0
			}
		}
		if len(written.Path) > 1 && written.Path.Schema().Key != "pg_catalog" {
			return 0, 0
		}
	}
	for _, b := range oid.BuiltIns {
		switch {
		case written.Name == "_"+b.Name:
			return b.Array, 0
		case b.Name == "char" && oneChar, b.Name != "char" && (written.Name == b.Name || written.Name == b.SQLName):
			return b.OID, b.Array
		}
	}
	if t, found, _ := value.LookupType(written.Name, nil); found {
		return oid.BuiltInOf(t).OID, oid.BuiltInOf(t).Array
	}
	return 0, 0
}

// userTypeOIDs is typeOIDs for a user's type, or for the rows of a relation.
func userTypeOIDs(r *reader.Reader, name ast.Name) (element, array oid.OID) {
	if t := resolve(r, catalog.Types, name); t != nil {
		return oid.Of(t.Head().ID), oid.FacetOf(t.Head().ID, oid.ArrayType)
	}
	if t := resolve(r, catalog.Relations, name); catalog.ColumnsOf(t) != nil {
		return oid.FacetOf(t.Head().ID, oid.RowType), oid.FacetOf(t.Head().ID, oid.ArrayType)
	}
	return 0, 0
}

// lookUpRoutine reads a name and, with a signature, the types of its arguments in parentheses.
func lookUpRoutine(r *reader.Reader, text string, withSignature bool) (oid.OID, error) {
	head, list, hasSignature := strings.Cut(text, "(")
	if withSignature && !hasSignature {
		return 0, sqlerr.New(sqlerr.InvalidText, "expected a left parenthesis in %q", text)
	}
	name, err := parseName(r, head)
	if err != nil {
		return 0, err
	}
	if routine, ok := resolve(r, catalog.Routines, name).(*catalog.Routine); ok && hasSignature == withSignature {
		if !withSignature || takes(r, routine, strings.TrimSuffix(strings.TrimSpace(list), ")")) {
			return oid.Of(routine.ID), nil
		}
	}
	for o, known := range supportFunctions() {
		if known == name.Object().Key && cmp.Or(name.Schema().Key, "pg_catalog") == "pg_catalog" {
			return o, nil
		}
	}
	return 0, sqlerr.New(sqlerr.UndefinedFunction, "function %q does not exist", text)
}

// takes reports whether a list of types with commas between them is that of a routine's inputs.
func takes(r *reader.Reader, routine *catalog.Routine, list string) bool {
	depth := 0
	types := strings.FieldsFunc(strings.TrimSpace(list), func(c rune) bool {
		depth += reader.Either(c == '(', 1, reader.Either(c == ')', -1, 0))
		return c == ',' && depth == 0
	})
	return slices.EqualFunc(inputs(routine), types, func(p catalog.Parameter, text string) bool {
		o, _ := lookUpType(r, text)
		return o == oid.OfType(p.Column.Type)
	})
}
