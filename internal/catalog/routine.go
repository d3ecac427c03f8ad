package catalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/value"
)

// Routine is a stored procedure or function. Its body is compiled from Definition
// when first called, and looks up then the names that Pins lacks, starting in the routine's schema.
type Routine struct {
	Header
	Definition string      `json:"definition"` // the whole CREATE statement
	Function   bool        `json:"function,omitempty"`
	Params     []Parameter `json:"params,omitempty"`
	Returns    []Column    `json:"returns,omitempty"` // one column for a function
	Invoker    bool        `json:"invoker,omitempty"` // it runs with its caller's rights
	// Pins tie names in the body to the objects that they meant when the routine was made.
	Pins []Pin `json:"pins,omitempty"`
	// These are kept for the system tables, and have no effect.
	Parallel  string  `json:"parallel,omitempty"`
	Cost      float64 `json:"cost,omitempty"`
	Leakproof bool    `json:"leakproof,omitempty"`
}

// Parameter is a parameter of a routine.
type Parameter struct {
	Column Column `json:"column"` // name, type and default
	In     bool   `json:"in,omitempty"`
	Out    bool   `json:"out,omitempty"`
}

// ArgumentType returns the type in which a parameter takes its argument. As in PostgreSQL, a
// function ignores the length, precision and scale of a parameter, unless they are a user's type's.
func (r *Routine) ArgumentType(position int) value.Type {
	t := r.Params[position].Column.Type
	if r.Function && t.User == nil {
		return t.Unsized()
	}
	return t
}

// Trigger runs for each row written to its Parent. Triggers fire in the order of their IDs.
type Trigger struct {
	Header
	Definition string `json:"definition"` // the whole CREATE statement
	Before     bool   `json:"before,omitempty"`
	OnInsert   bool   `json:"onInsert,omitempty"`
	OnUpdate   bool   `json:"onUpdate,omitempty"`
	OnDelete   bool   `json:"onDelete,omitempty"`
	Disabled   bool   `json:"disabled,omitempty"`
	// Guest says that its Owner made it under the TRIGGER privilege. It then has that user's rights, not those of the table's owner.
	Guest bool `json:"guest,omitempty"`
	// Columns are those of the table that Definition names, as it names them.
	Columns []PinnedColumn `json:"columns,omitempty"`
}

// Event is a named signal that connections post and wait for.
type Event struct {
	Header
	Params []Column `json:"params,omitempty"`
}

func (r *Routine) Kind() string {
	if r.Function {
		return "function"
	}
	return "procedure"
}

func (*Trigger) Kind() string { return "trigger" }
func (*Event) Kind() string   { return "event" }

func (*Routine) Namespace() Namespace { return Routines }
func (*Trigger) Namespace() Namespace { return Triggers }
func (*Event) Namespace() Namespace   { return Events }

func (r *Routine) Dependencies() []Dependency {
	all := append(columnDependencies(r.Returns), r.BodyDependencies()...)
	for _, p := range r.Params {
		all = append(all, p.Column.dependencies()...)
	}
	return all
}

// BodyDependencies lists the objects and columns that the body is tied to.
func (r *Routine) BodyDependencies() []Dependency { return (&Source{Pins: r.Pins}).Dependencies() }

func (t *Trigger) Dependencies() []Dependency {
	var all []Dependency
	for _, column := range t.Columns {
		if column.Used {
			all = append(all, Dependency{t.Parent, column.ID})
		}
	}
	return all
}

func (e *Event) Dependencies() []Dependency { return columnDependencies(e.Params) }

func (t *Trigger) Copy() Object { return copyOf(t) }

func (r *Routine) Copy() Object {
	c := copyOf(r)
	c.Params, c.Returns = slices.Clone(r.Params), slices.Clone(r.Returns)
	return c
}

func (e *Event) Copy() Object {
	c := copyOf(e)
	c.Params = slices.Clone(e.Params)
	return c
}
