package workloads

import "github.com/solidgo/solidgo/benchmarks/harness"

func init() {
	register(200, withSmallCache(point), withSmallCache(scan), withSmallCache(updatePoint))
	register(210, grown(point, 2), grown(updatePoint, 2), grown(scan, 13), grown(join, 13), grown(insertBatch, 13))
}

// withSmallCache repeats a workload on data ten times the size of the cache.
func withSmallCache(w harness.Workload) *harness.Workload {
	w.Name, w.SmallCache = w.Name+"_small_cache", true
	w.Target, w.Limits, w.Floor = 0, nil, nil
	return &w
}

// grown repeats a workload on ten times the rows, where a round may take most times as long.
func grown(w harness.Workload, most float64) *harness.Workload {
	base := w.Name
	w.Name, w.Growth, w.Alone, w.Target = base+"_x10", 10, true, 0
	w.Limits = []harness.Limit{{Name: "growth in time", Most: most, Value: func(r harness.Results) float64 {
		return r.Of(w.Name, harness.SolidGo).RoundSeconds / r.Of(base, harness.SolidGo).RoundSeconds
	}}}
	return &w
}
