// Package explain shows plans to people: as a tree of text for EXPLAIN, and as the
// table of units that EXPLAIN PLAN FOR returns. It prints the statement's own
// constants, but no value from a table or from statistics.
package explain

import (
	"fmt"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// Actual is what a node did, in total over all its runs.
type Actual struct {
	Rows, Loops int64
	Time        time.Duration
}

// Format says what to show beside each node.
type Format struct {
	NoEstimates bool
	// Measured, if not nil, tells what really happened. Rows are shown per run, like the estimate; time in total.
	Measured func(plan.Node) Actual
	NoTimes  bool
}

// Speller gives stored text, such as the expression of an index, under today's names.
type Speller func(*catalog.Source) string

// Tree returns a line for each node of the plan.
func Tree(stmt *plan.Statement, spell Speller, format Format) []string {
	d := drawing{printer: newPrinter(stmt, spell, true), format: format}
	d.node(stmt.Root, "", "")
	return d.lines
}

func (f Format) figures(n plan.Node) (text string) {
	if !f.NoEstimates {
		text = estimate(n)
	}
	if f.Measured == nil {
		return text
	}
	actual := f.Measured(n)
	if actual.Loops == 0 {
		return text + "  (never run)"
	}
	rows := strconv.FormatInt(actual.Rows/actual.Loops, 10)
	if actual.Rows%actual.Loops != 0 {
		rows = fmt.Sprintf("%.2f", float64(actual.Rows)/float64(actual.Loops))
	}
	elapsed := fmt.Sprintf(" time=%.3fms", actual.Time.Seconds()*1000)
	return fmt.Sprintf("%s  (actual rows=%s loops=%d%s)", text, rows, actual.Loops, when(!f.NoTimes, elapsed))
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
	format Format
	lines  []string
}

// node draws n after lead, and what is below it after indent.
func (d *drawing) node(n plan.Node, lead, indent string) {
	d.lines = append(d.lines, lead+d.describe(n)+d.format.figures(n))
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
