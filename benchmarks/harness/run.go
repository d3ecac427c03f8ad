package harness

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/solidgo/solidgo/internal/testing/answer"
)

// floatTolerance allows for SQLite, which computes decimals as floats.
const floatTolerance = 1e-9

// Options say what a run does.
type Options struct {
	Workloads []*Workload
	Engines   []string
	Parts     []string // of workloads that have them; none is all
	Scale     Scale
	Rounds    int
	Folder    string // where the databases go; "" is the system's temporary folder
	Profiles  string // a folder for SolidGo's profiles, if any
}

// Run runs the workloads and prints the report. A failure or a wrong answer is an error; a missed target is not.
func Run(o Options, out io.Writer) (err error) {
	if o.Folder, err = os.MkdirTemp(o.Folder, "solidgo-benchmarks-"); err != nil {
		return err
	}
	defer os.RemoveAll(o.Folder)
	removeOnSignal(o.Folder)
	if o.Profiles != "" {
		if err := os.MkdirAll(o.Profiles, 0o755); err != nil {
			return err
		}
	}
	r := newReport(o, out)
	r.printHeading()
	for _, w := range o.Workloads {
		results, failure := o.measure(w)
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", w.Name, failure))
		}
		r.add(w, results, failure)
	}
	r.printDetails()
	return err
}

// removeOnSignal keeps an interrupted run from leaving gigabytes behind. The workers end when their input does.
func removeOnSignal(folder string) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		os.RemoveAll(folder)
		os.Exit(1)
	}()
}

func (o Options) enginesOf(w *Workload) []string {
	return slices.DeleteFunc(slices.Clone(Engines), func(engine string) bool {
		return !slices.Contains(o.Engines, engine) || w.Alone && engine != SolidGo || w.Floor == nil && engine == Floor
	})
}

func (o Options) measure(w *Workload) (results map[string]Result, err error) {
	var workers []*worker
	for _, engine := range o.enginesOf(w) {
		j := job{Workload: w.Name, Engine: engine, Folder: filepath.Join(o.Folder, engine), Scale: o.Scale, Parts: o.Parts}
		if engine == SolidGo && o.Profiles != "" {
			j.CPUProfile, j.HeapProfile = filepath.Join(o.Profiles, w.Name+".cpu"), filepath.Join(o.Profiles, w.Name+".heap")
		}
		defer os.RemoveAll(j.Folder)
		if err := (fixtures{o.Folder, o.Scale}).place(w, engine, j.Folder); err != nil {
			return nil, fmt.Errorf("%s: %w", engine, err)
		}
		started, startErr := startWorker(j)
		if startErr != nil {
			return nil, startErr
		}
		defer func() {
			if stopErr := started.stop(); err == nil {
				err = stopErr
			}
		}()
		workers = append(workers, started)
	}
	if err := takeTurns(workers, o.Rounds); err != nil {
		return nil, err
	}
	results = map[string]Result{}
	for _, worker := range workers {
		results[worker.engine] = summarize(worker.rounds[1:])
	}
	return results, nil
}

// takeTurns runs a round to warm up and then the counted ones, each begun by the next engine.
func takeTurns(workers []*worker, rounds int) error {
	for round := range 1 + rounds {
		for turn := range workers {
			w := workers[(round+turn)%len(workers)]
			report, err := w.runRound()
			if err != nil {
				return fmt.Errorf("%s: %w", w.engine, err)
			}
			w.rounds = append(w.rounds, report)
			for name, rows := range report.Answers {
				if err := answer.Compare(rows, workers[0].rounds[0].Answers[name], floatTolerance); err != nil {
					return fmt.Errorf("%s: %s differs from the first answer of %s: %w", name, w.engine, workers[0].engine, err)
				}
			}
		}
	}
	return nil
}
