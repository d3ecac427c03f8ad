package harness

import (
	"fmt"
	"io"
	"maps"
	"math"
	"runtime"
	"slices"
	"strconv"
)

const (
	labelWidth = 36
	cellWidth  = 10
)

// report prints each workload's times as it ends, and the other tables after the last.
type report struct {
	Options
	out     io.Writer
	columns []string
	results Results
}

func newReport(o Options, out io.Writer) *report {
	columns := slices.DeleteFunc(slices.Clone(Engines), func(engine string) bool {
		return !slices.ContainsFunc(o.Workloads, func(w *Workload) bool { return slices.Contains(o.enginesOf(w), engine) })
	})
	return &report{Options: o, out: out, columns: columns, results: Results{}}
}

func (r *report) printHeading() {
	fmt.Fprintf(r.out, "%s %s/%s, %d cores, scale %g, medians of %d rounds\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), r.Scale, r.Rounds)
	r.printTitle("time per operation", "ratio", "target")
}

func (r *report) add(w *Workload, results map[string]Result, failure error) {
	if failure != nil {
		r.printLine(w.Name, "FAILED")
		return
	}
	r.results[w.Name] = results
	r.printTimes(w, w.Name, w.Target, func(result Result) float64 { return result.Seconds })
	for _, part := range slices.Sorted(maps.Keys(r.results.Of(w.Name, SolidGo).parts)) {
		if part != "" {
			r.printTimes(w, "  "+part, 0, partSeconds(part))
		}
	}
}

func (r *report) printTimes(w *Workload, label string, target float64, seconds func(Result) float64) {
	ratio := 1 / r.results.OverPeers(w.Name, seconds)
	cells := append(r.cells(w, func(result Result) string { return duration(seconds(result)) }), number(ratio))
	if target != 0 {
		cells = append(cells, fmt.Sprint(target), verdict(ratio, ratio >= target))
	}
	r.printLine(label, cells...)
}

func (r *report) printDetails() {
	r.printTitle("Go allocations per operation")
	for _, w := range r.Workloads {
		r.printLine(w.Name, r.cells(w, func(result Result) string { return number(result.Allocs) })...)
	}
	r.printTitle("peak resident memory, MB")
	for _, w := range r.Workloads {
		r.printFigure(w, w.Name, peakFigure)
	}
	r.printTitle("other figures")
	for _, w := range r.Workloads {
		for _, name := range slices.Sorted(maps.Keys(r.results.Of(w.Name, SolidGo).figures)) {
			if name != peakFigure {
				r.printFigure(w, w.Name+": "+name, name)
			}
		}
	}
	fmt.Fprintln(r.out)
	r.printLine("limits", SolidGo, "at most")
	for _, w := range r.Workloads {
		for _, limit := range w.Limits {
			figure := limit.Value(r.results)
			r.printLine(w.Name+": "+limit.Name, number(figure), fmt.Sprint(limit.Most), verdict(figure, figure <= limit.Most))
		}
	}
}

func (r *report) printFigure(w *Workload, label, name string) {
	r.printLine(label, r.cells(w, func(result Result) string { return number(result.Figure(name)) })...)
}

func (r *report) cells(w *Workload, format func(Result) string) (cells []string) {
	for _, engine := range r.columns {
		cells = append(cells, format(r.results.Of(w.Name, engine)))
	}
	return cells
}

func (r *report) printTitle(title string, more ...string) {
	fmt.Fprintln(r.out)
	r.printLine(title, slices.Concat(r.columns, more)...)
}

func (r *report) printLine(label string, cells ...string) {
	fmt.Fprintf(r.out, "%-*s", labelWidth, label)
	for _, cell := range cells {
		fmt.Fprintf(r.out, "%*s", cellWidth, cell)
	}
	fmt.Fprintln(r.out)
}

func verdict(figure float64, met bool) string {
	switch {
	case math.IsNaN(figure):
		return "-"
	case met:
		return "met"
	}
	return "MISSED"
}

// number gives at least three significant digits of a figure above 1.
func number(figure float64) string {
	decimals := 0
	switch {
	case math.IsNaN(figure):
		return "-"
	case figure < 10:
		decimals = 2
	case figure < 100:
		decimals = 1
	}
	return strconv.FormatFloat(figure, 'f', decimals, 64)
}

func duration(seconds float64) string {
	if math.IsNaN(seconds) {
		return "-"
	}
	figure := seconds * 1e9
	for _, unit := range []string{" ns", " µs", " ms"} {
		if figure < 1000 {
			return number(figure) + unit
		}
		figure /= 1000
	}
	return number(figure) + " s"
}
