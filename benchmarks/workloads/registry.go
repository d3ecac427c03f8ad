// Package workloads defines what the benchmarks measure. Each file registers its own.
package workloads

import (
	"maps"
	"slices"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

var registered = map[int][]*harness.Workload{}

// register adds workloads to the report, which lists the lower places first.
func register(place int, workloads ...*harness.Workload) {
	registered[place] = append(registered[place], workloads...)
}

// All returns every workload, in the order of the report.
func All() (all []*harness.Workload) {
	for _, place := range slices.Sorted(maps.Keys(registered)) {
		all = append(all, registered[place]...)
	}
	return all
}
