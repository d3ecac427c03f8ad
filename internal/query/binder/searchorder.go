package binder

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// hidingFunction returns the stored function that hides the built-in one of a call, or nil. Such a function has the same name
// and parameter types, and its schema stands before pg_catalog on a search path that names both.
func (b *binder) hidingFunction(call *ast.FuncCall, builtIn *function.Scalar) *catalog.Routine {
	path, o := b.env.Path, b.origin
	if !strings.Contains(path.Schemas, "\x00pg_catalog") || call.System || o.stored || o.pinsBody || !path.Lists("pg_catalog") {
		return nil
	}
	for _, schema := range path.SchemaNames() {
		switch schema {
		case "pg_catalog":
			return nil
		case catalog.TemporarySchemaName:
			continue
		case catalog.UserSchema:
			schema = b.env.Catalog.NameOf(path.User)
		}
		name := ast.Name{ast.IdentIn(b.dialect(), noPosition, schema), call.Name[0]}
		found, _ := b.peek(catalog.Routines, name)
		if routine, ok := found.object.(*catalog.Routine); ok && takesSameTypes(routine, builtIn) {
			if b.find(catalog.Routines, name); o.defining {
				o.qualifiers = append(o.qualifiers, qualifier{call.Name.Offset(), ast.QuoteIdent(schema) + "."})
			}
			return routine
		}
	}
	return nil
}

func takesSameTypes(routine *catalog.Routine, builtIn *function.Scalar) bool {
	if !routine.Function || len(routine.Params) != len(builtIn.Args) {
		return false
	}
	for i, want := range builtIn.Args {
		if t := routine.ArgumentType(i); t.User != nil || t.Kind != want.Kind || t.Elem != want.Elem {
			return false
		}
	}
	return true
}

// qualifier is a schema and a dot, which stored text needs at an offset to mean the same along any search path.
type qualifier struct {
	at   int
	text string
}

// qualified returns the text being defined with its qualifiers written in, and moves its literals to match.
func (o *origin) qualified(source ast.Source) string {
	text := source.Text
	slices.SortFunc(o.qualifiers, func(x, y qualifier) int { return y.at - x.at })
	for _, q := range slices.Compact(o.qualifiers) {
		text = text[:q.at-source.Offset()] + q.text + text[q.at-source.Offset():]
		for i := range o.literals {
			if o.literals[i].at > q.at {
				o.literals[i].at += len(q.text)
			}
		}
	}
	return text
}
