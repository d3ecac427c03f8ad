// Package harness runs workloads on SolidGo and its peers, and reports how they compare.
//
// Each engine runs a workload in a process of its own, so that none shares a heap or a
// peak of memory with another. The processes take turns, a round at a time.
package harness

import "database/sql"

// Workload is one row of the report.
type Workload struct {
	Name string
	// Target is the ratio to reach: the best peer's time over SolidGo's. 0 sets none.
	Target float64
	// Start prepares a session and returns its round, which calls Session.Time and checks
	// its answers. The first round warms up, and is not counted.
	Start func(*Session) (round func() error, err error)

	// Fixture is what the database holds at the start; nil is nothing.
	Fixture *Fixture
	// Growth multiplies the rows and the cache; 0 is 1.
	Growth int
	// SmallCache gives each engine a cache a tenth of the size of its file.
	SmallCache bool
	// Strict syncs every commit.
	Strict bool
	// Readers is how many connections a peer may open. With 0 it gets one, as writers should.
	Readers int

	// Alone leaves out every engine but SolidGo.
	Alone bool
	// Floor is what the driver that does nothing answers to every query; nil leaves that driver out.
	Floor *Reply
	// Limits are bounds on SolidGo besides the ratio.
	Limits []Limit
}

// Fixture is a database that is loaded once in a run, and copied for each session.
type Fixture struct {
	Name string
	Load func(db *sql.DB, rows Scale) error
}

// Limit is an upper bound on a figure.
type Limit struct {
	Name string
	Most float64
	// Value gives the figure, or NaN if the run lacks what it is made from.
	Value func(Results) float64
}

// Scale is a multiplier of sizes.
type Scale float64

// Of scales a count, which stays at least 1.
func (s Scale) Of(count int) int { return max(1, int(float64(s)*float64(count)+0.5)) }

func (w *Workload) growth() int { return max(1, w.Growth) }

func (w *Workload) rows(scale Scale) Scale { return scale * Scale(w.growth()) }
