package explain

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Limits on what is printed of one list and one literal.
const (
	maxListItems    = 10
	maxLiteralRunes = 60
)

var wordOperators = map[string]string{"like": "LIKE", "ilike": "ILIKE"}

// printer spells the expressions of one statement much as SQL does.
type printer struct {
	spell      Speller
	stmt       *plan.Statement
	names      map[plan.Slot]string
	subqueries []plan.Node // numbered from 1
}

// newPrinter returns a printer that, if qualify, puts table names before the columns of a statement with several.
func newPrinter(stmt *plan.Statement, spell Speller, qualify bool) *printer {
	p := &printer{stmt: stmt, spell: spell, names: map[plan.Slot]string{}}
	var nodes []plan.Node
	sources := 0
	plan.WalkNodes(stmt.Root, func(n plan.Node) {
		nodes = append(nodes, n)
		plan.EachSubquery(n, func(s *plan.Subquery) { p.subqueries = append(p.subqueries, s.Plan) })
		switch n.(type) {
		case *plan.Scan, *plan.CTEScan, *plan.WorkScan, *plan.FunctionScan, *plan.SystemScan:
			sources++
		}
	})
	for _, n := range nodes {
		if scan, ok := n.(*plan.Scan); ok {
			p.nameColumns(scan, qualify && sources > 1)
		}
	}
	for _, n := range slices.Backward(nodes) {
		if aggregate, ok := n.(*plan.Aggregate); ok {
			for _, key := range aggregate.Keys {
				p.names[key.Slot] = shortened(p.operand(key.Expr))
			}
			for _, call := range aggregate.Calls {
				p.names[call.Slot] = shortened(p.aggregate(call))
			}
		}
	}
	return p
}

func (p *printer) nameColumns(scan *plan.Scan, qualify bool) {
	prefix := ""
	if qualify {
		prefix = aliasOf(scan) + "."
	}
	for i, slot := range scan.Columns {
		p.names[slot] = prefix + scan.Table.Columns[i].Name
	}
	p.names[scan.RowID] = prefix + "rowid"
}

func aliasOf(scan *plan.Scan) string {
	if scan.Alias != "" {
		return scan.Alias
	}
	return scan.Table.Name
}

func (p *printer) slot(slot plan.Slot) string {
	if name, ok := p.names[slot]; ok {
		return name
	}
	if name := p.stmt.Slots[slot].Name; name != "" && name != "?column?" {
		return name
	}
	return fmt.Sprintf("#%d", slot)
}

func shortened(s string) string {
	if runes := []rune(s); len(runes) > maxLiteralRunes {
		return string(runes[:maxLiteralRunes]) + "..."
	}
	return s
}

func (p *printer) expr(e plan.Expr) string {
	switch e := e.(type) {
	case *plan.Const:
		return literal(e)
	case *plan.Param:
		return fmt.Sprintf("$%d", e.Index+1)
	case *plan.Ref:
		return p.slot(e.Slot)
	case *plan.Call:
		return p.call(e)
	case *plan.RoutineCall:
		return e.Routine.Name + "(" + p.list(e.Args) + ")"
	case *plan.Cast:
		if convert, _ := value.FindCast(e.Operand.Type(), e.T, value.Explicit); convert == nil {
			return p.operand(e.Operand)
		}
		return p.operand(e.Operand) + "::" + e.T.String()
	case *plan.Compare:
		return p.operand(e.Left) + " " + e.Op.String() + " " + p.operand(e.Right)
	case *plan.RowCompare:
		return "(" + p.list(e.Left) + ") " + e.Op.String() + " (" + p.list(e.Right) + ")"
	case *plan.And:
		return joined(e.Terms, " AND ", p.term)
	case *plan.Or:
		return joined(e.Terms, " OR ", p.term)
	case *plan.Not:
		return "NOT " + p.operand(e.Operand)
	case *plan.IsNull:
		if e.Negated {
			return p.operand(e.Operand) + " IS NOT NULL"
		}
		return p.operand(e.Operand) + " IS NULL"
	case *plan.InList:
		return p.operand(e.Operand) + " IN (" + p.list(e.List) + ")"
	case *plan.AnyElement:
		return p.operand(e.Operand) + " " + e.Op.String() + " ANY (" + p.expr(e.Array) + ")"
	case *plan.MakeArray:
		return "ARRAY[" + p.list(e.Elements) + "]"
	case *plan.Case:
		whens := joined(e.Whens, " ", func(w plan.When) string { return "WHEN " + p.expr(w.Condition) + " THEN " + p.expr(w.Result) })
		return "CASE " + whens + " ELSE " + p.expr(e.Else) + " END"
	case *plan.Coalesce:
		return "coalesce(" + p.list(e.Args) + ")"
	case *plan.Let:
		p.names[e.Slot] = shortened(p.operand(e.Value))
		return p.expr(e.Body)
	case *plan.Assert:
		return p.expr(e.Operand)
	case *plan.AssertEach:
		return p.expr(e.Array)
	case *plan.SequenceValue:
		if e.Current {
			return e.Sequence.Name + ".currval"
		}
		return e.Sequence.Name + ".nextval"
	case *plan.Subquery:
		return p.subquery(e)
	}
	return "?"
}

func literal(c *plan.Const) string {
	text := shortened(strings.ToValidUTF8(value.Format(c.Value, c.T, nil), "\U0010FFFF"))
	if kind := c.Value.Kind(); kind == value.Null || kind == value.Bool || kind.IsNumeric() {
		return text
	}
	return ast.QuoteString(text)
}

// symbolOf returns the operator that a call is written with, or "".
func symbolOf(call *plan.Call) string {
	if word, ok := wordOperators[call.Fn.Name]; ok && len(call.Args) == 2 {
		return word
	}
	if !strings.ContainsFunc(call.Fn.Name, unicode.IsLetter) {
		return call.Fn.Name
	}
	return ""
}

func (p *printer) call(call *plan.Call) string {
	switch symbol := symbolOf(call); {
	case symbol != "" && len(call.Args) == 2:
		return p.operand(call.Args[0]) + " " + symbol + " " + p.operand(call.Args[1])
	case symbol != "" && len(call.Args) == 1:
		return symbol + p.operand(call.Args[0])
	}
	return call.Fn.Name + "(" + p.list(call.Args) + ")"
}

func (p *printer) subqueryName(s *plan.Subquery) string {
	return fmt.Sprintf("subquery %d", slices.Index(p.subqueries, s.Plan)+1)
}

func (p *printer) subquery(s *plan.Subquery) string {
	name := "(" + p.subqueryName(s) + ")"
	switch s.Kind {
	case plan.ExistsSubquery:
		return "EXISTS " + name
	case plan.AnySubquery:
		return "ANY (" + p.subqueryName(s) + ": " + p.expr(s.Test) + ")"
	case plan.ArraySubquery:
		return "ARRAY " + name
	}
	return name
}

// operand spells e for a place beside an operator.
func (p *printer) operand(e plan.Expr) string {
	switch e := e.(type) {
	case *plan.Call:
		if symbolOf(e) == "" {
			return p.expr(e)
		}
	case *plan.Compare, *plan.RowCompare, *plan.And, *plan.Or, *plan.Not, *plan.IsNull, *plan.InList, *plan.AnyElement, *plan.Let:
	default:
		return p.expr(e)
	}
	return "(" + p.expr(e) + ")"
}

// term spells e for a place in an AND or OR.
func (p *printer) term(e plan.Expr) string {
	switch e.(type) {
	case *plan.And, *plan.Or, *plan.Let:
		return p.operand(e)
	}
	return p.expr(e)
}

func (p *printer) list(list []plan.Expr) string { return joined(list, ", ", p.expr) }

func joined[T any](items []T, separator string, spell func(T) string) string {
	var parts []string
	for _, item := range items[:min(len(items), maxListItems)] {
		parts = append(parts, spell(item))
	}
	if len(items) > maxListItems {
		parts = append(parts, fmt.Sprintf("... %d more", len(items)-maxListItems))
	}
	return strings.Join(parts, separator)
}

func (p *printer) aggregate(call plan.AggregateCall) string {
	args := p.list(call.Args)
	switch {
	case len(call.Args) == 0:
		args = "*"
	case call.Distinct:
		args = "DISTINCT " + args
	}
	return call.Fn.Name + "(" + args + ")"
}

func (p *printer) order(keys []plan.SortKey) string {
	return joined(keys, ", ", func(key plan.SortKey) string {
		text := p.expr(key.Expr)
		if key.Descending {
			text += " DESC"
		}
		switch {
		case key.NullsFirst == key.Descending:
			return text
		case key.NullsFirst:
			return text + " NULLS FIRST"
		}
		return text + " NULLS LAST"
	})
}
