package ast

// Explain is EXPLAIN [ANALYZE] [VERBOSE], EXPLAIN (options) or EXPLAIN PLAN FOR.
type Explain struct {
	Pos
	PlanFor   bool
	Analyze   bool
	Verbose   bool
	NoCosts   bool      // COSTS OFF
	NoTiming  bool      // TIMING OFF
	NoSummary bool      // SUMMARY OFF
	Statement Statement // *Query, *Insert, *Update, *Delete or *Merge
}

// Analyze is ANALYZE. Lists of columns are read and left out: a table is analyzed whole.
type Analyze struct {
	Pos
	Tables []Name // empty for all
}

// Vacuum is VACUUM.
type Vacuum struct {
	Pos
	Full, Analyze bool
	Tables        []Name // empty for all
}

// Checkpoint is CHECKPOINT.
type Checkpoint struct{ Pos }

// AdminCommand is ADMIN COMMAND 'text'.
type AdminCommand struct {
	Pos
	Text string
}

// AdminEvent is ADMIN EVENT 'text'.
type AdminEvent struct {
	Pos
	Text string
}

func (*Explain) statement()      {}
func (*Analyze) statement()      {}
func (*Vacuum) statement()       {}
func (*Checkpoint) statement()   {}
func (*AdminCommand) statement() {}
func (*AdminEvent) statement()   {}
