// Command benchmarks compares SolidGo with the Go drivers for SQLite, and prints the
// ratios beside their targets.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/benchmarks/harness"
	"github.com/solidgo/solidgo/benchmarks/workloads"
)

const leastScale = 0.01

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func run() error {
	all := workloads.All()
	if harness.IsWorker() {
		return harness.Work(all)
	}
	var o harness.Options
	var names []string
	for _, w := range all {
		names = append(names, w.Name)
	}
	patterns := flag.String("workloads", "*", "`names` or patterns, with commas: "+strings.Join(names, ", "))
	engines := flag.String("engines", strings.Join(harness.Engines, ","), "`names`, with commas")
	quick := flag.Bool("quick", false, "make the defaults -engines solidgo,mattn -rounds 3: mattn is nearly always the fastest peer")
	parts := flag.String("parts", "", "`names`, with commas, of the parts of a workload to run, such as q09 of tpch")
	flag.Float64Var((*float64)(&o.Scale), "scale", 1, "multiplier of the rows")
	flag.IntVar(&o.Rounds, "rounds", 5, "counted rounds, after one that warms up")
	flag.StringVar(&o.Folder, "dir", "", "`folder` for the databases, on the disk to measure (default the temporary one)")
	flag.StringVar(&o.Profiles, "profile", "", "`folder` in which to write SolidGo's WORKLOAD.cpu and WORKLOAD.heap")
	flag.Parse()
	if *quick {
		*engines, o.Rounds = harness.SolidGo+","+harness.Mattn, 3
		flag.Parse() // what was given wins
	}

	o.Engines, o.Parts = split(*engines), split(*parts)
	for _, engine := range o.Engines {
		if !slices.Contains(harness.Engines, engine) {
			return fmt.Errorf("unknown engine %q", engine)
		}
	}
	for _, pattern := range split(*patterns) {
		matching := slices.DeleteFunc(slices.Clone(all), func(w *harness.Workload) bool {
			matches, _ := path.Match(pattern, w.Name) // a bad pattern matches nothing
			return !matches || slices.Contains(o.Workloads, w)
		})
		if len(matching) == 0 {
			return fmt.Errorf("%q selects no workload; -help lists them", pattern)
		}
		o.Workloads = append(o.Workloads, matching...)
	}
	switch {
	case flag.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; choose workloads with -workloads", flag.Arg(0))
	case !(o.Scale >= leastScale):
		return fmt.Errorf("-scale must be at least %g", leastScale)
	case o.Rounds < 1:
		return errors.New("-rounds must be at least 1")
	}
	return harness.Run(o, os.Stdout)
}

func split(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
}
