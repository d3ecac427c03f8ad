// Package job runs the statements of START AFTER COMMIT. A job is reserved inside a
// transaction, queued by its commit, and run in order of arrival by one of a bounded
// number of goroutines, which exist only while there is work. Jobs are not stored.
package job

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Limits bound the jobs of one database.
type Limits struct {
	Running    int
	Unfinished int // uncommitted, queued or running
}

// DefaultLimits apply until SetLimits.
var DefaultLimits = Limits{Running: 8, Unfinished: 10000}

// maxFailures is how many of the latest failures are remembered.
const maxFailures = 1000

// Info describes a job.
type Info struct {
	ID      int64
	Text    string     // fit to be shown
	User    catalog.ID // whose privileges it has
	Issuer  catalog.ID // who was logged in
	Queued  time.Time
	Started time.Time     // zero until it runs
	Failure *sqlerr.Error // nil unless it has failed
}

// Job is a statement to run after a commit.
type Job struct {
	Info
	// Key is equal for identical jobs. A Unique job is dropped if one of those is queued or running.
	Key    string
	Unique bool
	// Run carries the job out. Failed, which follows if that fails or never starts, finds the failure listed.
	Run    func(ctx context.Context) error
	Failed func(Info)

	cancel context.CancelCauseFunc
	ended  chan struct{} // closed once it has left Runner.running
}

// Counts are how many jobs there are, and have been.
type Counts struct{ Queued, Running, Finished, Failed int }

// Runner holds the jobs of one database. The zero value is ready.
type Runner struct {
	mu       sync.Mutex
	limits   Limits
	lastID   int64
	reserved int
	queued   []*Job
	running  []*Job
	keys     map[string]int // of the queued and the running
	failures []Info
	counts   Counts
	stopped  bool
	workers  sync.WaitGroup
}

// Limits returns the limits in force.
func (r *Runner) Limits() Limits {
	r.mu.Lock()
	defer r.mu.Unlock()
	return cmp.Or(r.limits, DefaultLimits)
}

// SetLimits changes the limits. Jobs already admitted go on.
func (r *Runner) SetLimits(change func(*Limits)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.limits = cmp.Or(r.limits, DefaultLimits)
	change(&r.limits)
	r.dispatch()
}

// AfterCommit gives a job its ID, and ties it to the running transaction.
func (r *Runner) AfterCommit(control *transaction.Control, j *Job) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if limit := cmp.Or(r.limits, DefaultLimits).Unfinished; r.reserved+len(r.queued)+len(r.running) >= limit {
		err := sqlerr.New(sqlerr.ProgramLimitExceeded, "too many unfinished START AFTER COMMIT statements: the limit is %d", limit)
		return sqlerr.Hinted(err, "the parameter srv.maxstartstatements sets it")
	}
	r.lastID++
	r.reserved++
	j.ID = r.lastID
	control.Attach(table.Hook{Undo: func() { r.settle(nil) }, Committed: func() { r.settle(j) }})
	return nil
}

// settle ends a reservation, and queues its job unless that is nil.
func (r *Runner) settle(j *Job) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.reserved--; j == nil || r.stopped || j.Unique && r.keys[j.Key] > 0 {
		return
	}
	if r.keys == nil {
		r.keys = make(map[string]int)
	}
	r.keys[j.Key]++
	j.Queued = time.Now()
	r.queued = append(r.queued, j)
	r.dispatch()
}

func (r *Runner) dispatch() {
	for len(r.queued) > 0 && len(r.running) < cmp.Or(r.limits, DefaultLimits).Running {
		j := r.queued[0]
		r.queued[0], r.queued = nil, r.queued[1:]
		ctx, cancel := context.WithCancelCause(context.Background())
		j.Started, j.cancel, j.ended = time.Now(), cancel, make(chan struct{})
		r.running = append(r.running, j)
		r.workers.Go(func() {
			defer close(j.ended)
			defer cancel(nil)
			r.finish(j, sqlerr.Protect(func() error { return j.Run(ctx) }))
		})
	}
}

// finish records the outcome of a job that has left the queue.
func (r *Runner) finish(j *Job, err error) {
	r.mu.Lock()
	r.running = slices.DeleteFunc(r.running, func(other *Job) bool { return other == j })
	if r.keys[j.Key]--; r.keys[j.Key] == 0 {
		delete(r.keys, j.Key)
	}
	if r.counts.Finished++; err != nil {
		j.Failure = sqlerr.From(err)
		r.counts.Failed++
		r.failures = append(r.failures[max(len(r.failures)+1-maxFailures, 0):], j.Info)
	}
	r.dispatch()
	r.mu.Unlock()
	if err != nil {
		// This may be a worker's goroutine, which has nobody to report a panic to.
		_ = sqlerr.Protect(func() error {
			j.Failed(j.Info)
			return nil
		})
	}
}

// Abort fails the queued jobs that match and cancels the running ones. It returns how many there were.
func (r *Runner) Abort(match func(Info) bool, reason error) (aborted int) {
	r.mu.Lock()
	var dropped []*Job
	r.queued = slices.DeleteFunc(r.queued, func(j *Job) bool {
		if !match(j.Info) {
			return false
		}
		dropped = append(dropped, j)
		return true
	})
	for _, j := range r.running {
		if match(j.Info) {
			j.cancel(reason)
			aborted++
		}
	}
	r.mu.Unlock()
	for _, j := range dropped {
		r.finish(j, reason)
	}
	return aborted + len(dropped)
}

// AbortAll aborts every job and waits until none is running. A job that commits on its way out may start another.
func (r *Runner) AbortAll(reason error) {
	for r.Abort(func(Info) bool { return true }, reason) > 0 {
		r.mu.Lock()
		running := slices.Clone(r.running)
		r.mu.Unlock()
		for _, j := range running {
			j.cancel(reason)
			<-j.ended
		}
	}
}

// Stop aborts every job, waits for those that run, and admits no more.
func (r *Runner) Stop() {
	r.mu.Lock()
	r.stopped = true
	used := r.lastID > 0
	r.mu.Unlock()
	if used {
		r.AbortAll(sqlerr.New(sqlerr.AdminShutdown, "the job was stopped because the database is closing"))
		r.workers.Wait()
	}
}

// Unfinished lists the running jobs, and then the queued ones.
func (r *Runner) Unfinished() (jobs []Info) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, j := range slices.Concat(r.running, r.queued) {
		jobs = append(jobs, j.Info)
	}
	return jobs
}

// Failures lists the jobs that have failed, oldest failure first.
func (r *Runner) Failures() []Info {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.failures)
}

// Forget removes the failures that match, and returns how many there were.
func (r *Runner) Forget(match func(Info) bool) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.failures)
	r.failures = slices.DeleteFunc(r.failures, match)
	return before - len(r.failures)
}

// Counts returns the present figures.
func (r *Runner) Counts() Counts {
	r.mu.Lock()
	defer r.mu.Unlock()
	counts := r.counts
	counts.Queued, counts.Running = len(r.queued), len(r.running)
	return counts
}

// TextFor returns the statement, or "" to a user who has only called the routine that it is part of.
func (i Info) TextFor(rights catalog.Rights) string {
	if rights.IsAdmin() || rights.Has(i.User) {
		return i.Text
	}
	return ""
}

// VisibleTo reports whether a user may learn of the job.
func (i Info) VisibleTo(rights catalog.Rights) bool {
	return rights.IsAdmin() || rights.Has(i.User) || rights.Has(i.Issuer)
}
