package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/released"
)

// This file decides between a built-in and a user's object of the same name. A built-in that
// the first release did not have yields (package released). Types, tables and columns need no
// more than that the user's are looked up first, and by pins in stored text.

// classify returns the class of the built-in function that a call means. builtIn is false if
// the call can only mean a user's function; a special form has no class, and yet is built in.
// Whatever asks what kind of function a call names must ask here, not function.Classify.
func (b *binder) classify(call *ast.FuncCall) (class function.Class, builtIn bool) {
	if len(call.Name) == 2 && b.callsExtension(call) {
		return function.ScalarClass, true
	}
	if len(call.Name) > 1 || call.Name[0].Word() != call.Name[0].Key {
		return function.Undefined, false
	}
	name := call.Name[0].Key
	if b.follows(dialect.StrictTypes) && dialect.IsOwnFunction(name) && (b.refusesOwn(dialect.StrictTypes) || b.hasUserFunction(call)) {
		return function.Undefined, false
	}
	class = function.Classify(name, len(call.Args)+len(call.WithinGroup))
	if released.IsFunction(name) {
		if class != function.ScalarClass && aggregateSyntax(call) == "" && b.overloadsReleasedScalar(call) {
			class = function.ScalarClass
		}
		return class, true
	}
	o, written := b.origin, name
	if call.System {
		written = "pg_catalog." + name
	}
	switch {
	case o.stored:
		// The first release let pg_catalog.name mean a user's function too.
		builtIn = o.source.BuiltIn(catalog.Routines, written) != nil || call.System && !b.hasUserFunction(call)
	case call.System && class != function.Undefined, !b.hasUserFunction(call):
		builtIn = true
		b.noteBuiltIn(catalog.BuiltIn{Namespace: catalog.Routines, Name: written})
	default:
		builtIn = call.System
	}
	if !builtIn {
		return function.Undefined, false
	}
	return class, true
}

// callsExtension reports whether a call names a built-in function by the schema that its extension was created in.
func (b *binder) callsExtension(call *ast.FuncCall) bool {
	name, schema, path := call.Name.Object().Word(), b.env.Catalog, b.env.Path
	used := catalog.BuiltIn{Namespace: catalog.Routines, Name: call.Name.Schema().Word() + "." + name}
	if o := b.origin; o.stored {
		return o.source.BuiltIn(used.Namespace, used.Name) != nil
	}
	home := schema.ExtensionSchema(path.Catalog, name)
	if home == catalog.NoID || !slices.Contains(slices.Collect(schema.Searched(path, []string{call.Name.Schema().Name})), home) {
		return false
	}
	if own, _ := b.peek(catalog.Routines, call.Name); own.object != nil {
		return false
	}
	b.noteBuiltIn(used)
	return true
}

// hasUserFunction reports whether the name of a call is that of a stored function or of one registered from Go.
func (b *binder) hasUserFunction(call *ast.FuncCall) bool {
	f, _ := b.peek(catalog.Routines, call.Name)
	routine, stored := f.object.(*catalog.Routine)
	return stored && routine.Function || b.env.Function != nil && b.env.Function(call.Name[0].Key) != nil
}

// overloadsReleasedScalar reports whether a user's function has the name of the call, and so did a scalar of the first release.
func (b *binder) overloadsReleasedScalar(call *ast.FuncCall) bool {
	return !call.System && b.hasUserFunction(call) && released.Overloads(call.Name[0].Key) != nil
}

// yieldsOverload reports whether a call that some built-in overload takes goes to a user's function
// instead. It does if none of the overloads that the name had in the first release takes it.
func (b *binder) yieldsOverload(call *ast.FuncCall, args []plan.Expr) bool {
	if !b.overloadsReleasedScalar(call) {
		return false
	}
	_, err := resolve(b, function.ResolveReleased, call.Name[0].Key, args)
	return err != nil
}

// noteBuiltIn records, in text that is being defined, that a name means a built-in.
func (b *binder) noteBuiltIn(used catalog.BuiltIn) {
	if o := b.origin; o.defining && o.source.BuiltIn(used.Namespace, used.Name) == nil {
		o.source.BuiltIns = append(o.source.BuiltIns, used)
	}
}

// knownSystemColumns returns those columns of a system table that the text being bound knows of.
// Stored text sees the ones that the table had when the text was defined, in the order of that time.
func (b *binder) knownSystemColumns(t *catalog.SystemTable, all []output) (known []output) {
	o := b.origin
	if o.isAdHoc() {
		return all
	}
	used := catalog.BuiltIn{Namespace: catalog.Relations, Name: t.Schema + "." + t.Name}
	if o.defining {
		for _, c := range all {
			used.Columns = append(used.Columns, c.name)
		}
		b.noteBuiltIn(used)
		return all
	}
	names := released.Columns(t.Schema, t.Name)
	if noted := o.source.BuiltIn(used.Namespace, used.Name); noted != nil {
		names = noted.Columns
	}
	for _, name := range names {
		if i := slices.IndexFunc(all, func(c output) bool { return c.name == name }); i >= 0 {
			known = append(known, all[i])
		}
	}
	return known
}
