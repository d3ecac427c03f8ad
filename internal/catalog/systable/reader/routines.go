package reader

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// ParseDefinition returns the CREATE statement of a routine or a trigger, or leaves the reason in the reader.
func (r *Reader) ParseDefinition(o catalog.Object, text string) ast.Statement {
	script, err := parser.For(o.Head().Dialect).Parse(text)
	if err != nil {
		r.Err = err
		return nil
	}
	return script.Statements[0].Node
}

// EachTrigger visits, in firing order, the triggers that the reader owns or whose table it owns.
func (r *Reader) EachTrigger(visit func(*catalog.Table, *catalog.Trigger)) {
	for _, t := range r.Tables() {
		for _, trigger := range r.Schema.TriggersOn(t.ID) {
			if r.Rights.Owns(trigger) || r.Rights.Owns(t) {
				visit(t, trigger)
			}
		}
	}
}

// ConditionOf cuts what follows WHEN out of a trigger's definition, or returns "".
func ConditionOf(node *ast.CreateTrigger, definition string) string {
	if node.When == nil {
		return ""
	}
	start, end := 0, 0
	scanner := parser.NewScanner(definition[:node.Body.Offset()])
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if start == 0 && ast.Fold(definition[token.Pos:token.End]) == "when" {
			token = scanner.Next()
			start = token.Pos
		}
		end = token.End
	}
	return definition[start:end]
}

// BodyOf returns the body of a routine, without its quotes if it is written as a string.
func BodyOf(node *ast.CreateRoutine) (text string, quoted bool) {
	scanner := parser.NewScanner(node.Body.Text)
	if first := scanner.Next(); first.Kind == parser.String {
		return first.Text, true
	}
	return node.Body.Text, false
}
