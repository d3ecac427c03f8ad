package pgcatalog

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

func findRoutine(r *reader.Reader, o oid.OID) *catalog.Routine {
	routine, _ := object(r, o).(*catalog.Routine)
	return routine
}

// FunctionArguments spells the parameters of a routine, with their defaults if the reader owns it and asks for them.
func FunctionArguments(r *reader.Reader, o oid.OID, withDefaults bool) (text string, found bool) {
	routine := findRoutine(r, o)
	if routine == nil {
		return "", supportFunctions()[o] != ""
	}
	params := make([]string, len(routine.Params))
	for i, p := range routine.Params {
		if p.Out || !routine.Function {
			params[i] = reader.Either(p.In, "IN", "") + reader.Either(p.Out, "OUT", "") + " "
		}
		if name := parameterName(p); name != "" {
			params[i] += render.QuotePostgres(name) + " "
		}
		params[i] += FormatType(r, oid.OfType(p.Column.Type), nil)
		if text := ArgumentDefault(r, o, int64(i+1)); withDefaults && text != "" {
			params[i] += " DEFAULT " + text
		}
	}
	return strings.Join(params, ", "), true
}

// ArgumentDefault spells the default of a parameter, counted from 1, for the routine's owner, or gives "".
func ArgumentDefault(r *reader.Reader, o oid.OID, position int64) string {
	routine := findRoutine(r, o)
	if routine == nil || !r.Rights.Owns(routine) || position < 1 || position > int64(len(routine.Params)) {
		return ""
	}
	c := &routine.Params[position-1].Column
	return r.InStyle(reader.Exact).Expression(reader.Stored{Source: c.Default, Holder: routine, Column: c})
}

// FunctionResult spells the result type of a function, or gives "".
func FunctionResult(r *reader.Reader, o oid.OID) string {
	if routine := findRoutine(r, o); routine != nil && routine.Function {
		return FormatType(r, resultType(routine), nil)
	}
	return reader.Either(supportFunctions()[o] != "", "internal", "")
}

// ownedRoutine returns a routine whose text the reader may see, with today's names in that text, or nils.
func ownedRoutine(r *reader.Reader, o oid.OID) (*catalog.Routine, *ast.CreateRoutine) {
	if routine := findRoutine(r, o); routine != nil && r.Rights.Owns(routine) {
		respelled := *routine
		respelled.Definition = render.Routine(r.Schema, r.Path, routine)
		if node, ok := r.ParseDefinition(routine, respelled.Definition).(*ast.CreateRoutine); ok {
			return &respelled, node
		}
	}
	return nil, nil
}

// FunctionBody spells a body that is a RETURN or BEGIN ATOMIC, or gives "".
func FunctionBody(r *reader.Reader, o oid.OID) string {
	routine, node := ownedRoutine(r, o)
	if routine == nil || !isSQL(node) {
		return ""
	}
	spell := func(text string, result *catalog.Column) string {
		source := &catalog.Source{Text: strings.TrimSpace(text), Dialect: routine.Dialect}
		return r.InStyle(reader.Exact).Expression(reader.Stored{Source: source, Holder: routine, Column: result})
	}
	body, quoted := reader.BodyOf(node)
	switch {
	case quoted:
		return ""
	case isExpression(node):
		return "RETURN " + spell(body[len("return"):], &routine.Returns[0])
	}
	scanner := parser.NewScanner(body)
	scanner.Next()
	script, err := parser.For(routine.Dialect).Parse(body[scanner.Next().End : len(body)-len("end")])
	if err != nil {
		return body
	}
	text := "BEGIN ATOMIC\n"
	for _, statement := range script.Statements {
		text += spell(statement.Text, nil) + "\n"
	}
	return text + "END"
}

// FunctionDefinition returns a statement that makes a routine again, or "". Unless PostgreSQL
// could run the routine, all that follows its name is as it was written.
func FunctionDefinition(r *reader.Reader, o oid.OID) string {
	routine, node := ownedRoutine(r, o)
	if routine == nil {
		return ""
	}
	text := "CREATE OR REPLACE " + strings.ToUpper(routine.Kind()) + " " + render.QuotePostgres(r.SchemaName(routine.Parent)) + "." +
		render.QuotePostgres(routine.Name)
	if !isSQL(node) {
		return text + textAfter(routine.Definition, node.Name.Object()) + "\n"
	}
	arguments, _ := FunctionArguments(r, o, true)
	options := [...]string{ast.Stable: " STABLE", ast.Immutable: " IMMUTABLE"}[node.Volatility] +
		reader.Either(node.Strict, " STRICT", "") + reader.Either(routine.Invoker, "", " SECURITY DEFINER")
	body, quoted := reader.BodyOf(node)
	delimiter := "$" + routine.Kind()
	for strings.Contains(body, delimiter) {
		delimiter += "x"
	}
	return text + "(" + arguments + ")\n" + reader.Either(routine.Function, " RETURNS "+FunctionResult(r, o)+"\n", "") + " LANGUAGE sql\n" +
		reader.Either(options == "", "", options+"\n") + reader.Either(quoted, "AS "+delimiter+"$"+body+delimiter+"$", FunctionBody(r, o)) + "\n"
}

// textAfter returns what follows a name in the text that it was parsed from.
func textAfter(text string, name ast.Ident) string {
	rest := text[name.Offset():]
	scanner := parser.NewScanner(rest)
	return rest[scanner.Next().End:]
}

// findTrigger returns a trigger that the reader may see, or nil.
func findTrigger(r *reader.Reader, o oid.OID) *catalog.Trigger {
	trigger, ok := o.Object(r.Schema).(*catalog.Trigger)
	if t := holder(r, o); ok && t != nil && (r.Rights.Owns(trigger) || r.Rights.Owns(t)) {
		return trigger
	}
	return nil
}

// TriggerDefinition returns the CREATE TRIGGER statement in the standard's order of clauses, or "".
func TriggerDefinition(r *reader.Reader, o oid.OID, style reader.Style) string {
	trigger := findTrigger(r, o)
	if trigger == nil {
		return ""
	}
	node, ok := r.ParseDefinition(trigger, trigger.Definition).(*ast.CreateTrigger)
	if !ok {
		return ""
	}
	t := r.Schema.Table(trigger.Parent)
	var columns, references []string
	for _, id := range updatedColumns(trigger, node) {
		columns = append(columns, render.QuotePostgres(t.Column(id).Name))
	}
	for _, ref := range node.References {
		references = append(references, reader.Either(ref.New, "NEW ", "OLD ")+
			reader.Either(ref.Column.IsZero(), "ROW", ast.QuoteIdent(ref.Column.Name))+" AS "+ast.QuoteIdent(ref.Name.Name))
	}
	events := slices.DeleteFunc([]string{
		reader.Either(trigger.OnInsert, "INSERT", ""), reader.Either(trigger.OnDelete, "DELETE", ""),
		reader.Either(trigger.OnUpdate, "UPDATE"+reader.Either(columns != nil, " OF "+strings.Join(columns, ", "), ""), ""),
	}, func(event string) bool { return event == "" })
	path, condition := r.Path, reader.ConditionOf(node, trigger.Definition)
	if style == reader.Exact {
		path = catalog.Path{Catalog: path.Catalog, Temporary: path.Temporary, Dialect: dialect.Postgres}
	}
	return "CREATE TRIGGER " + render.QuotePostgres(trigger.Name) + reader.Either(trigger.Before, " BEFORE ", " AFTER ") + strings.Join(events, " OR ") +
		" ON " + render.PostgresName(r.Schema, path, t) + reader.Either(references != nil, " REFERENCING "+strings.Join(references, ", "), "") +
		" FOR EACH ROW " + reader.Either(condition != "", "WHEN "+condition+" ", "") + node.Body.Text
}
