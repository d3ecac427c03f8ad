// Package ddltext writes the statements that make the objects of a catalog, under their present names.
package ddltext

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Deparser writes SQL whose names resolve under the search path Path.
type Deparser struct {
	Schema *catalog.Snapshot
	Path   catalog.Path
}

// Name returns an object's name with its schema, and with its catalog if that is not the path's.
func (s Deparser) Name(o catalog.Object) string { return s.NameIn(o.Head().Parent, o.Head().Name) }

// NameIn is Name for whatever has that name under parent.
func (s Deparser) NameIn(parent catalog.ID, name string) string {
	if parent == catalog.NoID || parent == s.Path.Catalog {
		return ast.QuoteIdent(name)
	}
	return s.Name(s.Schema.Get(parent)) + "." + ast.QuoteIdent(name)
}

// Subject names an object as ALTER, COMMENT and GRANT do: "TABLE public.t".
func (s Deparser) Subject(o catalog.Object) string {
	if t, ok := o.(*catalog.Trigger); ok {
		return "TRIGGER " + ast.QuoteIdent(t.Name) + " ON " + s.Name(s.Schema.Get(t.Parent))
	}
	if t, ok := o.(*catalog.Type); ok && t.Type.User.Class == value.DomainClass {
		return "DOMAIN " + s.Name(o)
	}
	return strings.ToUpper(o.Kind()) + " " + s.Name(o)
}

// Source returns a stored expression or query.
func (s Deparser) Source(source *catalog.Source) string {
	return render.PortableSource(s.Schema, s.Path, source)
}

// Type returns the name of a type with its modifiers.
func (s Deparser) Type(t value.Type) string {
	switch {
	case t.Kind == value.Array:
		return s.Type(t.Element()) + "[]"
	case t.User != nil:
		return s.Name(s.Schema.Get(catalog.ID(t.User.ID)))
	}
	return render.BuiltInType(s.Schema, s.Path, t.String())
}

// CreateType returns the statement for an enum, a distinct type, or a domain without its default and checks.
func (s Deparser) CreateType(t *catalog.Type) string {
	text := "CREATE " + s.Subject(t) + " AS "
	if t.Type.User.Class == value.EnumClass {
		labels := make([]string, len(t.Type.User.Labels))
		for i, label := range t.Type.User.Labels {
			labels[i] = ast.QuoteString(label.Name)
		}
		return text + "ENUM (" + strings.Join(labels, ", ") + ")"
	}
	base := t.Type.Base()
	if beneath, ok := s.Schema.Get(t.Base).(*catalog.Type); ok {
		base = beneath.Type
	}
	return text + s.Type(base) + when(t.OwnNotNull, " NOT NULL")
}

// SequenceOptions returns the options in which a sequence differs from a new one of the given type.
func SequenceOptions(q *catalog.Sequence, integer value.Kind) string {
	_, high := value.IntRange(q.Integer)
	descends := q.Increment < 0
	return when(q.Integer != integer, " AS "+q.Integer.String()) +
		when(q.Increment != 1, fmt.Sprint(" INCREMENT ", q.Increment)) +
		when(q.Min != 1 || descends, fmt.Sprint(" MINVALUE ", q.Min)) +
		when(q.Max != high || descends, fmt.Sprint(" MAXVALUE ", q.Max)) +
		when(q.Start != 1 || q.Min != 1 || descends, fmt.Sprint(" START ", q.Start)) +
		when(q.Cycle, " CYCLE")
}

// CreateSequence returns the statement for a sequence, without OWNED BY.
func (s Deparser) CreateSequence(q *catalog.Sequence) string {
	return "CREATE " + when(q.Dense, "DENSE ") + s.Subject(q) + SequenceOptions(q, value.BigInt)
}

// CreateView returns the statement for a view or a materialized view.
func (s Deparser) CreateView(o catalog.Object) string {
	var names []string
	for _, c := range Columns(o) {
		names = append(names, ast.QuoteIdent(c.Name))
	}
	text := "CREATE " + s.Subject(o) + when(names != nil, " ("+strings.Join(names, ", ")+")")
	if v, ok := o.(*catalog.View); ok {
		return text + optionList(" WITH", v.Options) + " AS\n" + s.Source(&v.Query) + checkOptions[v.CheckOption]
	}
	return text + " AS\n" + s.Source(o.(*catalog.Table).Query)
}

var checkOptions = [...]string{catalog.LocalCheckOption: "\nWITH LOCAL CHECK OPTION", catalog.CascadedCheckOption: "\nWITH CASCADED CHECK OPTION"}

// CreateAssertion returns the statement for an assertion.
func (s Deparser) CreateAssertion(a *catalog.Assertion) string {
	return "CREATE " + s.Subject(a) + " CHECK " + parenthesized(s.Source(&a.Condition)) + timings[a.Timing]
}

// CreateEvent returns the statement for an event.
func (s Deparser) CreateEvent(e *catalog.Event) string {
	params := make([]string, len(e.Params))
	for i, p := range e.Params {
		params[i] = ast.QuoteIdent(p.Name) + " " + s.Type(p.Type)
	}
	return "CREATE " + s.Subject(e) + when(len(params) > 0, " ("+strings.Join(params, ", ")+")")
}

// Columns lists the columns of a table or a view that SQL can name.
func Columns(o catalog.Object) (columns []*catalog.Column) {
	var all []catalog.Column
	switch o := o.(type) {
	case *catalog.Table:
		all = o.Columns
	case *catalog.View:
		all = o.Columns
	}
	for i := range all {
		if !all[i].Hidden {
			columns = append(columns, &all[i])
		}
	}
	return columns
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
