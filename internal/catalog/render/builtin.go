package render

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sql/released"
)

const postgresSchema = "pg_catalog."

// BuiltInType returns the spelling of a built-in type, with its schema if path finds a user's type of that name first.
func BuiltInType(schema *catalog.Snapshot, path catalog.Path, spelling string) string {
	if name, err := parser.ParseType(spelling); err == nil && isHidden(schema, path, catalog.Types, name.Path) {
		return postgresSchema + spelling
	}
	return spelling
}

// isHidden reports whether a built-in's name is a bare one under which path finds a user's object.
func isHidden(schema *catalog.Snapshot, path catalog.Path, space catalog.Namespace, name ast.Name) bool {
	return len(name) == 1 && schema.Resolve(path, space, []string{name[0].Name}) != nil
}

func (r *renderer) qualify(name ast.Name, schema string) {
	r.edits = append(r.edits, edit{name.Offset(), name.Offset(), schema})
}

// qualifyType keeps a name that meant a built-in type from meaning a user's.
func (r *renderer) qualifyType(name ast.Name) {
	if pin, _ := r.pinOf(catalog.Types, name); pin == nil && isHidden(r.schema, r.path, catalog.Types, name) {
		r.qualify(name, postgresSchema)
	}
}

// qualifySystemTable keeps a name that meant a system table from meaning a user's table.
// Of the system tables that a bare name reaches, PostgreSQL's are those that start with pg_.
func (r *renderer) qualifySystemTable(name ast.Name) {
	switch {
	case !isHidden(r.schema, r.path, catalog.Relations, name):
	case strings.HasPrefix(name[0].Key, "pg_"):
		r.qualify(name, postgresSchema)
	default:
		r.qualify(name, "_system.")
	}
}

// renameFunction keeps a call meaning the function that it did, a user's or a built-in one.
func (r *renderer) renameFunction(call *ast.FuncCall) {
	key := call.Name.Object().Key
	switch _, pinned := r.pinOf(catalog.Routines, call.Name); {
	case call.System && (pinned == nil || r.source.BuiltIn(catalog.Routines, postgresSchema+key) != nil):
	case len(call.Name) == 2 && r.source.BuiltIn(catalog.Routines, call.Name.Schema().Word()+"."+key) != nil:
		r.replace(call.Name[0], call.Name[1], key) // the extension may since have left that schema
	case call.System && !released.IsFunction(key):
		r.replace(call, call.Name[0], Name(r.schema, r.path, pinned))
	case pinned == nil && r.mayYieldOverload(call):
		r.qualify(call.Name, postgresSchema)
	case len(call.Name) > 1 || r.source.BuiltIn(catalog.Routines, key) == nil:
		r.rename(catalog.Routines, call.Name)
	case r.portable || isHidden(r.schema, r.path, catalog.Routines, call.Name):
		r.qualify(call.Name, postgresSchema)
	}
}

// mayYieldOverload reports whether a user's function could take a call of a scalar function of the
// first release, as it would if the call meant a later overload. A call with a syntax of its own,
// such as POSITION(a IN b), CURRENT_USER or TIMESTAMPADD(DAY, n, x), takes no schema.
func (r *renderer) mayYieldOverload(call *ast.FuncCall) bool {
	key := call.Name.Object().Key
	if !isHidden(r.schema, r.path, catalog.Routines, call.Name) || released.Overloads(key) == nil ||
		!strings.EqualFold(r.source.Text[call.Offset():r.end(call)], key) || strings.HasPrefix(key, "timestamp") {
		return false
	}
	qualified := r.source.Text[:call.Offset()] + postgresSchema + r.source.Text[call.Offset():]
	_, asExpr := parser.ParseExpr(qualified)
	_, asQuery := parser.ParseQuery(qualified)
	return (asExpr == nil || asQuery == nil) && strings.HasPrefix(strings.TrimSpace(r.source.Text[r.end(call):]), "(")
}
