package ast

// Option is an entry of WITH (name = value, ...) or SET (...). Value is empty in RESET (...), and "true" if none is given.
type Option struct {
	Pos
	Name, Value string
}

// SetOptions is SET (...) or RESET (...) of a table, view or index, or of a column.
type SetOptions struct {
	Pos
	Column  Ident
	Reset   bool
	Options []Option
}

// TuneColumn is SET STATISTICS, SET STORAGE or SET COMPRESSION of a column.
type TuneColumn struct {
	Pos
	Column               Ident
	Statistics           *int // -1 is the default
	Storage, Compression string
}

// ClusterOn is CLUSTER ON, or SET WITHOUT CLUSTER if Index is zero.
type ClusterOn struct {
	Pos
	Index Ident
}

// SetReplicaIdentity is REPLICA IDENTITY.
type SetReplicaIdentity struct {
	Pos
	Kind  string // "default", "full", "nothing" or "index"
	Index Ident
}

// RoutineTuning is what PostgreSQL's planner is told of a function.
type RoutineTuning struct {
	Parallel  string // "safe", "restricted", "unsafe" or empty
	Cost      float64
	Leakproof bool
}

func (*SetOptions) alterAction()         {}
func (*TuneColumn) alterAction()         {}
func (*ClusterOn) alterAction()          {}
func (*SetReplicaIdentity) alterAction() {}
