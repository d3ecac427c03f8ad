package catalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

// Catalog is the outermost part of a three-part name.
type Catalog struct {
	Header
	// Pessimistic, on DefaultCatalog, is the mode of every table that has none of its own.
	Pessimistic bool `json:"pessimistic,omitempty"`
	// Extensions lists those that have been created, for the system tables and dumps. The slice is never modified.
	Extensions []Extension `json:"extensions,omitempty"`
}

// Schema holds named objects.
type Schema struct {
	Header
	Temporary bool `json:"-"` // it holds one connection's temporary objects, and is never stored
	// Closed says that USAGE has been revoked from PUBLIC on a schema named public, where everyone starts with it.
	Closed bool `json:"closed,omitempty"`
}

// IsOpen reports whether everyone has USAGE on the schema without a grant.
func (s *Schema) IsOpen() bool { return s.Name == "public" && !s.Closed }

// NeedsUsage reports whether it takes the privilege USAGE to reach what the schema holds. The dialect that
// made or closed the schema counts as well as the user's, since anyone may choose that.
func (s *Schema) NeedsUsage(user dialect.Dialect) bool {
	return (user.Has(dialect.SchemaUsage) || s.Dialect.Has(dialect.SchemaUsage)) && !s.IsOpen()
}

// View is a named query.
type View struct {
	Header
	Columns     []Column    `json:"columns"`
	Query       Source      `json:"query"`
	CheckOption CheckOption `json:"checkOption,omitempty"`
	// Options has security_barrier and security_invoker, if they were given.
	Options Options `json:"options,omitempty"`
}

// QueryOf returns the query of a view or a materialized view, or nil.
func QueryOf(o Object) *Source {
	switch o := o.(type) {
	case *View:
		return &o.Query
	case *Table:
		return o.Query
	}
	return nil
}

// IsMaintained reports whether t is a materialized view that follows every write, and not only REFRESH.
func (t *Table) IsMaintained() bool { return t.Query != nil && !t.Dialect.Has(dialect.ManualRefresh) }

// CheckOption says which views' conditions a row written through a view must meet.
type CheckOption uint8

// The check options.
const (
	NoCheckOption       CheckOption = 0
	LocalCheckOption    CheckOption = 1
	CascadedCheckOption CheckOption = 2
)

// Sequence hands out numbers.
type Sequence struct {
	Header
	Counter   ID         `json:"counter"` // the id of its state in the store
	Integer   value.Kind `json:"integer"` // the type that bounds Min and Max
	Start     int64      `json:"start"`
	Increment int64      `json:"increment"`
	Min       int64      `json:"min"`
	Max       int64      `json:"max"`
	Cycle     bool       `json:"cycle,omitempty"`
	Dense     bool       `json:"dense,omitempty"` // without gaps: a draw is undone with its transaction
	// OwnedBy is the column that it is dropped with.
	OwnedBy Dependency `json:"ownedBy,omitzero"`
}

// Type is a domain, a distinct type or an enum.
type Type struct {
	Header
	Type    value.Type `json:"-"` // its User is this type
	NotNull bool       `json:"notNull,omitempty"`
	Default *Source    `json:"default,omitempty"`
	Checks  []*Check   `json:"checks,omitempty"` // over VALUE
	// Base is the user's type that this one was made from. NotNull and Checks include those of Base.
	Base       ID   `json:"base,omitempty"`
	OwnNotNull bool `json:"ownNotNull,omitempty"`
}

// Assertion is a condition on the whole database.
type Assertion struct {
	Header
	Condition Source `json:"condition"`
	Timing    Timing `json:"timing,omitempty"`
	// NotValid says that the rows broke it when it was made. Writes are tested all the same.
	NotValid bool `json:"notValid,omitempty"`
}

// SystemTable describes a table that is computed when read. It is not an Object.
type SystemTable struct {
	Schema, Name string
	Columns      []Column
}

func (*Catalog) Kind() string   { return "catalog" }
func (*Schema) Kind() string    { return "schema" }
func (*View) Kind() string      { return "view" }
func (*Sequence) Kind() string  { return "sequence" }
func (*Type) Kind() string      { return "type" }
func (*Assertion) Kind() string { return "assertion" }

func (*Catalog) Namespace() Namespace   { return Catalogs }
func (*Schema) Namespace() Namespace    { return Schemas }
func (*View) Namespace() Namespace      { return Relations }
func (*Sequence) Namespace() Namespace  { return Relations }
func (*Type) Namespace() Namespace      { return Types }
func (*Assertion) Namespace() Namespace { return Assertions }

func (v *View) Dependencies() []Dependency {
	return append(v.Query.Dependencies(), columnDependencies(v.Columns)...)
}

func (s *Sequence) Dependencies() []Dependency {
	if s.OwnedBy.Object == NoID {
		return nil
	}
	return []Dependency{s.OwnedBy}
}

func (t *Type) Dependencies() []Dependency {
	all := t.Default.Dependencies()
	if t.Base != NoID {
		all = append(all, Dependency{Object: t.Base})
	}
	for _, check := range t.Checks {
		all = append(all, check.Condition.Dependencies()...)
	}
	return all
}

func (a *Assertion) Dependencies() []Dependency { return a.Condition.Dependencies() }

func (c *Catalog) Copy() Object   { return copyOf(c) }
func (s *Schema) Copy() Object    { return copyOf(s) }
func (s *Sequence) Copy() Object  { return copyOf(s) }
func (a *Assertion) Copy() Object { return copyOf(a) }

func (v *View) Copy() Object {
	c := copyOf(v)
	c.Columns = slices.Clone(v.Columns)
	return c
}

func (t *Type) Copy() Object {
	c := copyOf(t)
	c.Checks = slices.Clone(t.Checks)
	return c
}

// copyOf copies an object and its Header's slices.
func copyOf[T any, P interface {
	*T
	Head() *Header
}](object P) P {
	c := P(new(T))
	*c = *object
	c.Head().Grants = slices.Clone(c.Head().Grants)
	return c
}
