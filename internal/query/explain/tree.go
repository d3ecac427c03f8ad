// Package explain shows plans to people: as a tree of text for EXPLAIN, and as the
// table of units that EXPLAIN PLAN FOR returns. It prints the statement's own
// constants, but no value from a table or from statistics.
package explain

import (
	"fmt"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// Actual is what a node did, in total over all its runs.
type Actual struct {
	Rows, Loops int64
	Time        time.Duration
}

// Shape returns a line for each node of the plan.
func Shape(stmt *plan.Statement) []string {
	return draw(stmt, func(plan.Node) string { return "" })
}

// Tree is Shape with the optimizer's estimates.
func Tree(stmt *plan.Statement) []string { return draw(stmt, estimate) }

// Analyzed is Tree with what really happened. Rows are per run, like the estimate; time is the total.
func Analyzed(stmt *plan.Statement, measured func(plan.Node) Actual) []string {
	return draw(stmt, func(n plan.Node) string {
		actual := measured(n)
		if actual.Loops == 0 {
			return estimate(n) + "  (never run)"
		}
		rows := strconv.FormatInt(actual.Rows/actual.Loops, 10)
		if actual.Rows%actual.Loops != 0 {
			rows = fmt.Sprintf("%.2f", float64(actual.Rows)/float64(actual.Loops))
		}
		return fmt.Sprintf("%s  (actual rows=%s loops=%d time=%.3fms)", estimate(n), rows, actual.Loops, actual.Time.Seconds()*1000)
	})
}

func estimate(n plan.Node) string {
	e := n.Estimated()
	if e.Rows == 0 {
		return ""
	}
	return fmt.Sprintf("  (rows=%s cost=%s)", rounded(e.Rows), rounded(e.Cost))
}

func rounded(x float64) string {
	if x >= 1e12 {
		return fmt.Sprintf("%.2g", x)
	}
	return fmt.Sprintf("%.0f", x)
}

type drawing struct {
	*printer
	annotate func(plan.Node) string
	lines    []string
}

func draw(stmt *plan.Statement, annotate func(plan.Node) string) []string {
	d := drawing{printer: newPrinter(stmt, true), annotate: annotate}
	d.node(stmt.Root, "", "")
	return d.lines
}

// node draws n after lead, and what is below it after indent.
func (d *drawing) node(n plan.Node, lead, indent string) {
	d.lines = append(d.lines, lead+d.describe(n)+d.annotate(n))
	type child struct {
		label string
		node  plan.Node
	}
	var children []child
	plan.EachInput(n, func(input *plan.Node) { children = append(children, child{node: *input}) })
	if with, ok := n.(*plan.With); ok {
		for i, cte := range with.Tables {
			children[i].label = cte.Name + ": "
		}
	}
	plan.EachSubquery(n, func(s *plan.Subquery) { children = append(children, child{d.subqueryName(s) + ": ", s.Plan}) })
	for i, c := range children {
		if i < len(children)-1 {
			d.node(c.node, indent+"├─ "+c.label, indent+"│  ")
		} else {
			d.node(c.node, indent+"└─ "+c.label, indent+"   ")
		}
	}
}
