package harness

import (
	"math"
	"slices"
)

const peakFigure = "peak MB"

// Result is the medians of one engine on one workload. What was not measured is NaN.
type Result struct {
	Seconds      float64 // for one operation
	RoundSeconds float64 // for all of a round's
	Allocs       float64 // on Go's heap, for one operation

	parts   map[string]float64 // seconds
	figures map[string]float64
}

// Figure returns what the workload recorded under a name.
func (r Result) Figure(name string) float64 { return orNaN(r.figures, name) }

func orNaN(figures map[string]float64, name string) float64 {
	if figure, known := figures[name]; known {
		return figure
	}
	return math.NaN()
}

func summarize(rounds []roundReport) Result {
	median := func(figure func(roundReport) float64) float64 {
		figures := make([]float64, len(rounds))
		for i, round := range rounds {
			figures[i] = figure(round)
		}
		slices.Sort(figures)
		return (figures[(len(figures)-1)/2] + figures[len(figures)/2]) / 2
	}
	r := Result{Seconds: 1, parts: map[string]float64{}, figures: map[string]float64{}}
	share := 1 / float64(len(rounds[0].Timings))
	for i, t := range rounds[0].Timings {
		seconds := median(func(round roundReport) float64 { return round.Timings[i].Seconds })
		r.parts[t.Part] = seconds / t.Ops
		r.Seconds *= math.Pow(seconds/t.Ops, share)
		r.RoundSeconds += seconds
		r.Allocs += share * median(func(round roundReport) float64 { return round.Timings[i].Allocs }) / t.Ops
	}
	for name := range rounds[0].Figures {
		r.figures[name] = median(func(round roundReport) float64 { return round.Figures[name] })
	}
	if peak, known := rounds[len(rounds)-1].Figures[peakFigure]; known {
		r.figures[peakFigure] = peak
	}
	return r
}

// Results holds the results of a run, by workload and then engine.
type Results map[string]map[string]Result

// Of returns one engine's result.
func (r Results) Of(workload, engine string) Result {
	if result, known := r[workload][engine]; known {
		return result
	}
	return Result{Seconds: math.NaN(), RoundSeconds: math.NaN(), Allocs: math.NaN()}
}

// OverPeers divides a figure of SolidGo's by the least among the peers.
func (r Results) OverPeers(workload string, figure func(Result) float64) float64 {
	least := math.NaN()
	for _, peer := range peers {
		if f := figure(r.Of(workload, peer)); math.IsNaN(least) || f < least {
			least = f
		}
	}
	return figure(r.Of(workload, SolidGo)) / least
}

// WorstPart returns the most that SolidGo's time on any part is over the best peer's on that part.
func (r Results) WorstPart(workload string) float64 {
	worst := math.NaN()
	for part := range r.Of(workload, SolidGo).parts {
		if over := r.OverPeers(workload, partSeconds(part)); math.IsNaN(worst) || over > worst {
			worst = over
		}
	}
	return worst
}

func partSeconds(part string) func(Result) float64 {
	return func(r Result) float64 { return orNaN(r.parts, part) }
}
