package harness

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"runtime/pprof"
	"slices"

	"github.com/solidgo/solidgo/internal/testing/answer"
)

// jobVariable holds the job of a worker process.
const jobVariable = "SOLIDGO_BENCHMARK_JOB"

type job struct {
	Workload, Engine, Folder string
	Scale                    Scale
	Parts                    []string
	CPUProfile, HeapProfile  string
}

// worker is a process that runs a round for each byte of its input, and reports it on its output.
type worker struct {
	engine  string
	process *exec.Cmd
	input   io.WriteCloser
	output  *json.Decoder
	rounds  []roundReport
}

func startWorker(j job) (*worker, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(j)
	if err != nil {
		return nil, err
	}
	w := &worker{engine: j.Engine, process: exec.Command(self)}
	w.process.Env = append(os.Environ(), jobVariable+"="+string(encoded))
	w.process.Stderr = os.Stderr
	if w.input, err = w.process.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := w.process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	w.output = json.NewDecoder(output)
	return w, w.process.Start()
}

func (w *worker) runRound() (report roundReport, err error) {
	if _, err = w.input.Write([]byte{'\n'}); err == nil {
		err = w.output.Decode(&report)
	}
	if report.Err != "" {
		err = errors.New(report.Err)
	}
	return report, err
}

func (w *worker) stop() error { return errors.Join(w.input.Close(), w.process.Wait()) }

// IsWorker reports whether Run started this process, which must then call Work.
func IsWorker() bool { return os.Getenv(jobVariable) != "" }

// Work does the job of a worker process.
func Work(workloads []*Workload) (err error) {
	var j job
	if err := json.Unmarshal([]byte(os.Getenv(jobVariable)), &j); err != nil {
		return err
	}
	w := workloads[slices.IndexFunc(workloads, func(w *Workload) bool { return w.Name == j.Workload })]
	s, err := newSession(w, j)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.DB.Close()) }()
	var round func() error
	for count := 0; ; count++ {
		if _, err := os.Stdin.Read(make([]byte, 1)); err != nil {
			return writeHeapProfile(j.HeapProfile)
		}
		if count == 1 && j.CPUProfile != "" {
			file, err := os.Create(j.CPUProfile)
			if err != nil {
				return err
			}
			defer file.Close()
			if err := pprof.StartCPUProfile(file); err != nil {
				return err
			}
			defer pprof.StopCPUProfile()
		}
		s.round = roundReport{Figures: map[string]float64{}, Answers: map[string]answer.Rows{}}
		if count == 0 {
			round, err = w.Start(s)
		}
		if err == nil {
			err = round()
		}
		if err != nil {
			s.round.Err = err.Error()
		}
		if peak, known := peakResidentKilobytes(); known {
			s.Record(peakFigure, peak/1024)
		}
		if err := json.NewEncoder(os.Stdout).Encode(s.round); err != nil {
			return err
		}
	}
}

func newSession(w *Workload, j job) (*Session, error) {
	s := &Session{Engine: j.Engine, Rows: w.rows(j.Scale), Ops: min(j.Scale, 1), folder: j.Folder, parts: j.Parts,
		tuning: tuning{cacheBytes: defaultCacheBytes * int64(w.growth()), strict: w.Strict, readers: w.Readers, floor: w.Floor}}
	if w.Floor != nil && w.Floor.Scaled {
		s.tuning.floor = &Reply{Row: w.Floor.Row, Times: s.Rows.Of(w.Floor.Times)}
	}
	if w.SmallCache {
		fileBytes, err := folderBytes(j.Folder)
		if err != nil {
			return nil, err
		}
		s.tuning.cacheBytes = max(fileBytes/10, 1<<20)
	}
	return s, s.open()
}

func writeHeapProfile(path string) error {
	if path == "" {
		return nil
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	runtime.GC() // the profile is as of the last collection
	return errors.Join(pprof.WriteHeapProfile(file), file.Close())
}
