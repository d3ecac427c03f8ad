package catalog

// Options are storage parameters, each "name=value", as pg_class.reloptions lists them.
type Options []string

// TableTuning is kept for the system tables and for dumps, and has no effect. It is never modified.
type TableTuning struct {
	Options Options `json:"options,omitempty"`
	// ReplicaIdentity is "full", "nothing", "index", or empty for the default.
	ReplicaIdentity string `json:"replicaIdentity,omitempty"`
}

// ColumnTuning is kept as TableTuning is. A field that is not set has its default.
type ColumnTuning struct {
	Statistics  *int    `json:"statistics,omitempty"`
	Storage     string  `json:"storage,omitempty"`     // "plain", "external", "extended" or "main"
	Compression string  `json:"compression,omitempty"` // "pglz" or "lz4"
	Options     Options `json:"options,omitempty"`
}
