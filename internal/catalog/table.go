package catalog

import (
	"slices"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

// Table is a stored table or a materialized view.
type Table struct {
	Header
	// Storage is the id of the table's rows in the store: at first its ID,
	// until TRUNCATE or a rewrite replaces it.
	Storage     ID            `json:"storage"`
	Persistence Persistence   `json:"persistence,omitempty"`
	InMemory    bool          `json:"inMemory,omitempty"`
	Concurrency Concurrency   `json:"concurrency,omitempty"`
	ModeChange  *ModeChange   `json:"modeChange,omitempty"`
	Columns     []Column      `json:"columns"`
	Indexes     []*Index      `json:"indexes,omitempty"`
	Checks      []*Check      `json:"checks,omitempty"`
	ForeignKeys []*ForeignKey `json:"foreignKeys,omitempty"`
	// Fields counts the places in a stored row, those of dropped columns included.
	Fields     int      `json:"fields"`
	LastColumn ColumnID `json:"lastColumn"`
	// Query defines a materialized view.
	Query *Source `json:"query,omitempty"`
	// DeleteOnCommit empties a temporary table at the end of each transaction.
	DeleteOnCommit bool `json:"deleteOnCommit,omitempty"`
	// KeysDisabled says that writes to the table neither check foreign keys, its own or those that refer to it, nor set off their actions.
	KeysDisabled bool `json:"keysDisabled,omitempty"`
	// Unpopulated says that a materialized view was made or refreshed WITH NO DATA, and cannot be read.
	Unpopulated bool `json:"unpopulated,omitempty"`
	// Tuning, unless nil, has what only PostgreSQL's storage would act on.
	Tuning *TableTuning `json:"tuning,omitempty"`
}

// Persistence says how long a table's rows last, and who sees them.
type Persistence uint8

// The kinds of persistence.
const (
	Durable         Persistence = 0
	Transient       Persistence = 1 // shared, unlogged, empty after reopening
	GlobalTemporary Persistence = 2 // a lasting definition, rows per connection
	Temporary       Persistence = 3 // definition and rows belong to one connection
)

// ModeChange records the last ALTER TABLE that set a table's concurrency control or store.
type ModeChange struct {
	Time int64  `json:"time"` // in Unix seconds
	User string `json:"user"` // by name, since the user may be dropped
}

// Concurrency is a table's concurrency control.
type Concurrency uint8

// The kinds of concurrency control.
const (
	DatabaseDefault Concurrency = 0
	Optimistic      Concurrency = 1
	Pessimistic     Concurrency = 2
)

// ColumnID identifies a column within its table or view for life. It counts from 1.
type ColumnID uint32

// Column is a column of a table or view.
type Column struct {
	Name    string     `json:"name"`
	Type    value.Type `json:"-"`
	Comment string     `json:"comment,omitempty"`

	Field int `json:"field"` // its place in a stored row
	// Missing is its value in rows that were stored before it was added.
	Missing value.Value `json:"-"`

	Default   *Source `json:"default,omitempty"`
	Generated *Source `json:"generated,omitempty"`
	// Identity is the sequence of an identity or serial column.
	Identity ID `json:"identity,omitempty"`

	// Tuning, unless nil, has what only PostgreSQL's storage and planner would act on.
	Tuning *ColumnTuning `json:"tuning,omitempty"`

	// These fields are adjacent so that they pack.
	ID             ColumnID `json:"id"`
	NotNull        bool     `json:"notNull,omitempty"`
	IdentityAlways bool     `json:"identityAlways,omitempty"`
	Serial         bool     `json:"serial,omitempty"` // SQL shows Identity as a default
	// Hidden columns have no name in SQL. They are generated, and hold the
	// expression or the predicate of an index.
	Hidden bool `json:"hidden,omitempty"`
	// Dialect is the one that gave the column its type. It says how precise a time is, and whether text may hold NUL.
	Dialect dialect.Dialect `json:"dialect,omitzero"`
}

// Index is a B+tree over a table. A primary key or unique constraint is the index of its name.
type Index struct {
	ID               ID          `json:"id"` // in the store too; replaced with the table's Storage
	Name             string      `json:"name"`
	Keys             []IndexKey  `json:"keys"`
	Unique           bool        `json:"unique,omitempty"`
	NullsNotDistinct bool        `json:"nullsNotDistinct,omitempty"`
	Origin           IndexOrigin `json:"origin,omitempty"`
	Timing           Timing      `json:"timing,omitempty"`
	// Dialect is the one that made the index. It says when a unique key that is not deferrable is checked.
	Dialect dialect.Dialect `json:"dialect,omitzero"`
	// Clustered and ReplicaIdentity mark the index that CLUSTER ON and REPLICA IDENTITY named. Like Options they have no effect.
	Clustered       bool    `json:"clustered,omitempty"`
	ReplicaIdentity bool    `json:"replicaIdentity,omitempty"`
	Options         Options `json:"options,omitempty"`
	// Predicate is the hidden column that says which rows a partial index holds.
	Predicate ColumnID `json:"predicate,omitempty"`
	// Include lists the columns of INCLUDE. They are read from the table, not stored in the index.
	Include []ColumnID `json:"include,omitempty"`
	Comment string     `json:"comment,omitempty"`
}

// IndexKey is one column of an index.
type IndexKey struct {
	Column     ColumnID `json:"column"`
	Descending bool     `json:"descending,omitempty"`
	NullsFirst bool     `json:"nullsFirst,omitempty"`
}

// IndexOrigin says why an index exists.
type IndexOrigin uint8

// The origins of an index.
const (
	CreateIndex       IndexOrigin = 0
	PrimaryKey        IndexOrigin = 1
	UniqueConstraint  IndexOrigin = 2
	ForeignKeySupport IndexOrigin = 3 // made because no other index served a foreign key
)

// Timing says when a constraint is checked.
type Timing uint8

// The timings of a constraint.
const (
	NotDeferrable      Timing = 0
	InitiallyImmediate Timing = 1
	InitiallyDeferred  Timing = 2
)

// Check is a CHECK constraint.
type Check struct {
	Name      string `json:"name"`
	Condition Source `json:"condition"`
	// Subqueries says that the condition reads more than its own row.
	Subqueries bool   `json:"subqueries,omitempty"`
	Timing     Timing `json:"timing,omitempty"`
	NotValid   bool   `json:"notValid,omitempty"`  // rows from before it was added may break it
	Inherited  bool   `json:"inherited,omitempty"` // by a domain, from the domain beneath it
	Comment    string `json:"comment,omitempty"`
}

// ForeignKey is a constraint of the referencing table. Some index of each table
// starts with its columns, in any order; Table.IndexOn finds it.
type ForeignKey struct {
	Name          string     `json:"name"`
	Columns       []ColumnID `json:"columns"`
	Parent        ID         `json:"parent"`
	ParentColumns []ColumnID `json:"parentColumns"`
	MatchFull     bool       `json:"matchFull,omitempty"`
	OnUpdate      Action     `json:"onUpdate,omitempty"`
	OnDelete      Action     `json:"onDelete,omitempty"`
	Timing        Timing     `json:"timing,omitempty"`
	NotValid      bool       `json:"notValid,omitempty"` // rows from before it was added may break it
	Comment       string     `json:"comment,omitempty"`
	// Suspended says that it is NotValid only because one of its tables has KeysDisabled.
	Suspended bool `json:"suspended,omitempty"`
}

// Action is what happens to the rows that reference a changed key.
type Action uint8

// The referential actions.
const (
	NoAction   Action = 0
	Restrict   Action = 1
	Cascade    Action = 2
	SetNull    Action = 3
	SetDefault Action = 4
)

func (t *Table) Kind() string {
	if t.Query != nil {
		return "materialized view"
	}
	return "table"
}

func (*Table) Namespace() Namespace { return Relations }

func (t *Table) Dependencies() []Dependency {
	all := append(t.Query.Dependencies(), columnDependencies(t.Columns)...)
	for _, check := range t.Checks {
		all = append(all, check.Condition.Dependencies()...)
	}
	for _, key := range t.ForeignKeys {
		for _, column := range key.ParentColumns {
			all = append(all, Dependency{key.Parent, column})
		}
	}
	return all
}

func columnDependencies(columns []Column) []Dependency {
	var all []Dependency
	for i := range columns {
		if c := &columns[i]; c.Default != nil || c.Generated != nil || c.Type.User != nil {
			all = append(all, c.dependencies()...)
		}
	}
	return all
}

func (c *Column) dependencies() []Dependency {
	all := append(c.Default.Dependencies(), c.Generated.Dependencies()...)
	if c.Type.User != nil {
		all = append(all, Dependency{Object: ID(c.Type.User.ID)})
	}
	return all
}

// Copy shares the indexes and constraints themselves: replace one, do not change it.
func (t *Table) Copy() Object {
	c := copyOf(t)
	c.Columns, c.Indexes = slices.Clone(t.Columns), slices.Clone(t.Indexes)
	c.Checks, c.ForeignKeys = slices.Clone(t.Checks), slices.Clone(t.ForeignKeys)
	return c
}

// Position returns the place in Columns of a column, or -1.
func (t *Table) Position(id ColumnID) int {
	if i := int(id) - 1; i >= 0 && i < len(t.Columns) && t.Columns[i].ID == id {
		return i
	}
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.ID == id })
}

// Column returns a column that the table has.
func (t *Table) Column(id ColumnID) *Column { return &t.Columns[t.Position(id)] }

// ColumnNamed returns the visible column of that name in any case, or nil. One that is spelled just so comes first.
func (t *Table) ColumnNamed(name string) (found *Column) {
	folded := ast.Fold(name)
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Hidden && foldsTo(c.Name, folded) && (found == nil || c.Name == name) {
			found = c
		}
	}
	return found
}

// ColumnOf returns the visible column that an identifier means, or nil.
func (t *Table) ColumnOf(name ast.Ident) *Column {
	if c := t.ColumnNamed(name.Name); c != nil && name.Means(c.Name) {
		return c
	}
	return nil
}

// foldsTo rules most names out by their first letter, without folding them.
func foldsTo(name, folded string) bool {
	const lowerCase = 'a' - 'A'
	if name != "" && folded != "" && name[0] < utf8.RuneSelf && name[0]|lowerCase != folded[0]|lowerCase {
		return false
	}
	return name == folded || ast.Fold(name) == folded
}

// IndexNamed is ColumnNamed for an index.
func (t *Table) IndexNamed(name string) (found *Index) {
	folded := ast.Fold(name)
	for _, index := range t.Indexes {
		if foldsTo(index.Name, folded) && (found == nil || index.Name == name) {
			found = index
		}
	}
	return found
}

// IndexOf returns the index that an identifier means, or nil.
func (t *Table) IndexOf(name ast.Ident) *Index {
	if index := t.IndexNamed(name.Name); index != nil && name.Means(index.Name) {
		return index
	}
	return nil
}

// PrimaryKey returns the index of the primary key, or nil.
func (t *Table) PrimaryKey() *Index {
	for _, index := range t.Indexes {
		if index.Origin == PrimaryKey {
			return index
		}
	}
	return nil
}

// IndexOn returns an index of all rows whose leading keys are the given columns in
// some order, or nil. With unique, they are all its keys and it is never deferred.
func (t *Table) IndexOn(columns []ColumnID, unique bool) *Index {
	for _, index := range t.Indexes {
		if index.Predicate != 0 || len(index.Keys) < len(columns) ||
			unique && (!index.Unique || index.Timing != NotDeferrable || len(index.Keys) > len(columns)) {
			continue
		}
		leading := index.Keys[:len(columns)]
		if !slices.ContainsFunc(columns, func(id ColumnID) bool {
			return !slices.ContainsFunc(leading, func(k IndexKey) bool { return k.Column == id })
		}) {
			return index
		}
	}
	return nil
}

// HasPrivateRows reports whether each connection keeps its own rows of t. The shared
// storage of such a table stays empty, and serves for locking.
func (t *Table) HasPrivateRows() bool {
	return t.Persistence == GlobalTemporary || t.DeleteOnCommit
}
