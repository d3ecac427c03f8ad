package canonical

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func (p *printer) argument(e ast.Expr) { p.converted(e, inFunction, p.expr) }

// textArgument is argument for a function that has no form for CHAR.
func (p *printer) textArgument(e ast.Expr) {
	if t := p.typeOf(e); t.Kind == value.Text && t.Spelling == value.SpelledChar {
		p.castOf(e, textType)
	} else {
		p.argument(e)
	}
}

// keywordCall writes arguments with a word before each but the first.
func (p *printer) keywordCall(opening string, args []ast.Expr, words ...string) {
	p.write(opening)
	for i, arg := range args {
		if i > 0 {
			p.write(" ", words[i-1], " ")
		}
		p.inside(arg, p.shapeOf(arg) == atom)
	}
	p.write(")")
}

// followsWord reports whether an operand was written after a keyword.
func (p *printer) followsWord(e ast.Expr, word string) bool {
	return strings.HasSuffix(strings.ToLower(strings.TrimSpace(p.written[:e.Offset()])), word)
}

// specialCall writes a built-in function that has a syntax of its own, or reports false.
func (p *printer) specialCall(e *ast.FuncCall) bool {
	name, args := e.Name.Object().Key, e.Args
	writtenAs := func(word string) bool { return strings.HasPrefix(strings.ToLower(p.written[e.Offset():]), word) }
	switch name {
	case "ifnull", "nvl", "isnull", "coalesce", "nullif", "greatest", "least", "grouping":
		p.write(reader.Either(slices.Contains([]string{"ifnull", "nvl", "isnull"}, name), "COALESCE", strings.ToUpper(name)), "(")
		each(p, args, reader.Either(name == "nullif", p.argument, p.alternative))
		p.write(")")
	case "current_date", "current_time", "current_timestamp", "localtime", "localtimestamp",
		"current_user", "current_role", "session_user", "user", "current_catalog", "current_schema":
		if p.write(strings.ToUpper(name)); args != nil {
			p.keywordCall("(", args)
		}
	case "extract":
		field, ok := args[0].(*ast.Literal)
		if !ok {
			return false
		}
		p.keywordCall("EXTRACT("+field.Text+" FROM ", args[1:])
	case "position":
		if !writtenAs(name) || len(args) != 2 {
			return false
		}
		p.write("POSITION((")
		p.argument(args[1])
		p.write(") IN (")
		p.argument(args[0])
		p.write("))")
	case "substring":
		if !writtenAs(name) || len(args) < 2 || !p.followsWord(args[1], "from") {
			return false
		}
		p.keywordCall("SUBSTRING(", args, "FROM", "FOR")
	case "timezone":
		if !writtenAs("at") {
			return false
		}
		p.keywordCall("(", []ast.Expr{args[1], args[0]}, "AT TIME ZONE")
	case "btrim", "ltrim", "rtrim":
		if !writtenAs("trim") {
			return false
		}
		side := "TRIM(" + map[string]string{"btrim": "BOTH ", "ltrim": "LEADING ", "rtrim": "TRAILING "}[name]
		p.keywordCall(side+reader.Either(len(args) == 1, "FROM ", ""), append(slices.Clone(args[1:]), args[0]), "FROM")
	case "timestampadd", "timestampdiff":
		p.foreign = true
	default:
		return false
	}
	return true
}

// takesAnyType lists the functions to which PostgreSQL passes a value as it is.
var takesAnyType = strings.Fields(`count array_agg concat concat_ws format pg_typeof lag lead first_value last_value nth_value
	to_json to_jsonb json_agg jsonb_agg json_build_object jsonb_build_object json_build_array jsonb_build_array json_object_agg jsonb_object_agg`)

// extensionSchema writes the schema of a built-in function's extension, if the reader's path lacks it. PostgreSQL has gen_random_uuid in pg_catalog too.
func (p *printer) extensionSchema(function string) {
	schema := p.env.Catalog
	home := schema.ExtensionSchema(p.path.Catalog, function)
	if home != catalog.NoID && function != "gen_random_uuid" && !slices.Contains(slices.Collect(schema.Searched(p.path, nil)), home) {
		p.write(render.QuotePostgres(schema.NameOf(home)), ".")
	}
}

func (p *printer) call(e *ast.FuncCall) {
	argument := p.argument
	if stored, ok := p.notes.Bound[e].(*plan.RoutineCall); ok {
		p.write(p.objectName(stored.Routine))
	} else if len(e.Name) == 1 && e.ArgNames == nil && p.specialCall(e) {
		return
	} else {
		if e.System && p.env.Catalog.Resolve(p.env.Path, catalog.Routines, []string{e.Name[0].Key}) != nil {
			p.write("pg_catalog.")
		} else if len(e.Name) == 1 {
			p.extensionSchema(e.Name[0].Key)
		}
		for i, part := range e.Name {
			p.writeIf(i > 0, ".")
			p.name(part)
		}
		if name := e.Name.Object().Key; slices.Contains(takesAnyType, name) {
			argument = p.expr
		} else if !strings.HasSuffix(name, "length") && name != "min" && name != "max" {
			argument = p.textArgument
		}
	}
	p.write("(", reader.Either(e.Star, "*", ""), reader.Either(e.Distinct, "DISTINCT ", ""))
	for i, arg := range e.Args {
		if p.writeIf(i > 0, ", "); e.ArgNames != nil && !e.ArgNames[i].IsZero() {
			p.write(render.QuotePostgres(e.ArgNames[i].Name), " => ")
		}
		argument(arg)
	}
	if e.Distinct { // whose sort keys must be the same expressions as its arguments
		p.orderBy(" ORDER BY ", e.OrderBy, argument)
	} else {
		p.orderBy(" ORDER BY ", e.OrderBy, p.sortKey)
	}
	p.orderBy(") WITHIN GROUP (ORDER BY ", e.WithinGroup, p.sortKey)
	if e.Filter != nil {
		p.write(") FILTER (WHERE ")
		p.expr(e.Filter)
	}
	if p.write(")"); e.Over != nil {
		p.write(" OVER ")
		p.window(e.Over)
	}
}

func (p *printer) orderBy(opening string, items []ast.OrderItem, key func(ast.Expr)) {
	p.writeIf(items != nil, opening)
	each(p, items, func(item ast.OrderItem) {
		key(item.Expr)
		p.writeIf(item.Desc, " DESC")
		p.writeIf(item.Desc && item.Nulls == ast.NullsLast, " NULLS LAST")
		p.writeIf(!item.Desc && item.Nulls == ast.NullsFirst, " NULLS FIRST")
	})
}

// sortKey writes a term of ORDER BY, GROUP BY or PARTITION BY.
func (p *printer) sortKey(e ast.Expr) {
	parenthesized := p.pretty
	if _, constant := p.notes.Bound[e].(*plan.Const); constant && p.typeOf(e).Kind != value.Null {
		p.expr(e)
		p.write("::", p.typeName(p.typeOf(e))) // since a bare constant would be a position
		return
	}
	switch e.(type) {
	case *ast.ColumnRef, *ast.Literal:
		parenthesized = false
	case *ast.FuncCall, *ast.Cast:
		parenthesized = true
	}
	p.writeIf(parenthesized, "(")
	p.expr(e)
	p.writeIf(parenthesized, ")")
}

func (p *printer) window(w *ast.WindowSpec) {
	if w.Bare {
		p.name(w.Base)
		return
	}
	p.write("(")
	start := len(p.text)
	gap := func() string { return reader.Either(len(p.text) > start, " ", "") }
	if !w.Base.IsZero() {
		p.name(w.Base)
	}
	p.writeIf(w.PartitionBy != nil, gap()+"PARTITION BY ")
	each(p, w.PartitionBy, p.sortKey)
	p.orderBy(gap()+"ORDER BY ", w.OrderBy, p.sortKey)
	if f := w.Frame; f != nil {
		p.write(gap(), [...]string{ast.FrameRange: "RANGE", ast.FrameRows: "ROWS", ast.FrameGroups: "GROUPS"}[f.Unit], " BETWEEN ")
		p.frameBound(f.Start)
		p.write(" AND ")
		p.frameBound(f.End)
		p.write([...]string{ast.ExcludeCurrentRow: " EXCLUDE CURRENT ROW", ast.ExcludeGroup: " EXCLUDE GROUP", ast.ExcludeTies: " EXCLUDE TIES"}[f.Exclude])
	}
	p.write(")")
}

func (p *printer) frameBound(b ast.FrameBound) {
	if b.Offset != nil {
		p.expr(b.Offset)
	}
	p.write([...]string{"UNBOUNDED PRECEDING", " PRECEDING", "CURRENT ROW", " FOLLOWING", "UNBOUNDED FOLLOWING"}[b.Kind])
}
