// Package describe says what an object is, for the shell. A description travels as JSON, so
// that it is the same whether the database is in the shell's process or behind a server.
package describe

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Description is what a user may know of an object.
type Description struct {
	Kind    string   `json:"kind,omitempty"`
	Name    string   `json:"name,omitempty"`
	Title   string   `json:"title,omitempty"` // such as TABLE public.t
	Columns []Column `json:"columns,omitempty"`
	// Definition has the rest, for people to read.
	Definition []string `json:"definition,omitempty"`
	// Refusal says why there is no description. It is no error of the statement, which would fail its transaction.
	Refusal *Refusal `json:"refusal,omitempty"`
}

// Column is a column of a table or a view.
type Column struct {
	Name      string   `json:"name"`
	Type      string   `json:"type"`
	BaseType  oid.OID  `json:"base_type"`        // that beneath any domain
	Labels    []string `json:"labels,omitempty"` // of an enum
	NotNull   bool     `json:"not_null,omitempty"`
	Generated bool     `json:"generated,omitempty"`
	Default   string   `json:"default,omitempty"`
	Comment   string   `json:"comment,omitempty"`
}

// Refusal is an error.
type Refusal struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
}

// Object describes the relation, routine, type, event or assertion of a name, or the table of an index.
func Object(r *reader.Reader, name string) Description {
	d, err := object(r, name)
	if err != nil {
		e := sqlerr.From(err)
		return Description{Refusal: &Refusal{e.Code, e.Message, e.Hint}}
	}
	return d
}

func object(r *reader.Reader, name string) (d Description, err error) {
	o, err := find(r, name)
	if err != nil {
		return d, err
	}
	deparser := ddltext.Deparser{Schema: r.Schema, Path: r.Path}
	d = Description{Kind: o.Kind(), Name: o.Head().Name, Title: deparser.Subject(o)}
	columns := ddltext.Columns(o)
	for _, c := range columns {
		if r.Rights.SeesColumn(o, c.ID) {
			d.Columns = append(d.Columns, column(deparser, c))
		}
	}
	// The rest may name any column.
	if columns != nil && !r.Rights.SeesColumn(o, 0) {
		return d, nil
	}
	d.Definition, err = definition(deparser, r.Rights, o)
	if comment := o.Head().Comment; comment != "" {
		d.Definition = append(d.Definition, "Comment: "+comment)
	}
	return d, err
}

func find(r *reader.Reader, text string) (catalog.Object, error) {
	name, err := parser.For(r.Dialect).ParseName(text)
	if err != nil {
		return nil, err
	}
	o, missing := r.Schema.Lookup(r.Path, r.Rights, catalog.Relations, "table", name)
	for _, space := range []catalog.Namespace{catalog.Routines, catalog.Types, catalog.Events, catalog.Assertions, catalog.Indexes} {
		if o == nil {
			o, _ = r.Schema.Lookup(r.Path, r.Rights, space, "", name)
		}
	}
	switch {
	case o == nil:
		return nil, missing
	case !r.Sees(o):
		return nil, catalog.Denied(o)
	}
	return o, nil
}

func column(deparser ddltext.Deparser, c *catalog.Column) Column {
	described := Column{
		Name: c.Name, Type: deparser.Type(c.Type), BaseType: oid.OfType(c.Type.Base()), NotNull: c.NotNull, Generated: c.Generated != nil,
		Default: cmp.Or(deparser.Generation(c), deparser.Source(c.Default)), Comment: c.Comment,
	}
	if c.Serial {
		described.Default = "nextval(" + ast.QuoteString(deparser.Name(deparser.Schema.Get(c.Identity))) + ")"
	}
	if c.Type.Kind == value.Enum {
		for _, label := range c.Type.Base().User.Labels {
			described.Labels = append(described.Labels, label.Name)
		}
	}
	return described
}
