// Package canonical spells stored SQL as PostgreSQL does, since tools parse that text and compare it.
//
// PostgreSQL prints a query from its analysed form, so a literal shows its type, a conversion its cast and a
// column its table. This package gets the same by binding the text and printing its syntax tree with what the
// binder found. Text that has syntax which PostgreSQL lacks, or that no longer binds, stays as it was written.
package canonical

import (
	"bytes"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// Spell returns the text of stored SQL, with names as env's search path needs them. A query ends with a semicolon.
func Spell(env *binder.Env, stored reader.Stored, style reader.Style) string {
	written, binding := render.Source(env.Catalog, env.Path, stored.Source), *env
	routine, ofRoutine := stored.Holder.(*catalog.Routine)
	if ofRoutine && (stored.Column == nil || routine.Function && stored.Column == &routine.Returns[0]) { // a body has no pins
		written, binding.Path = stored.Source.Text, env.Catalog.PathOf(routine.Parent, routine.Dialect)
	}
	binding.Dialect, binding.Path.Dialect, binding.Path.User = stored.Source.Dialect, stored.Source.Dialect, catalog.NoID
	p := &printer{env: &binding, path: env.Path, written: written, pretty: style == reader.Pretty}
	if stored.Source == catalog.QueryOf(stored.Holder) || ofRoutine && stored.Column == nil {
		if p.indent = reader.Either(ofRoutine, 1, 0); !p.storedQuery(stored.Holder) {
			return " " + written + reader.Either(strings.Contains(written, "--"), "\n;", ";")
		}
		return string(p.text) + ";"
	}
	if !p.rule(stored) {
		return written
	}
	return string(p.text)
}

// printer writes one definition.
type printer struct {
	env     *binder.Env  // in the dialect of the text
	path    catalog.Path // of whoever will read the result
	written string
	pretty  bool
	notes   *binder.Annotations

	text    []byte
	indent  int
	depth   int      // of queries
	ctes    []string // the keys of the WITH queries in sight
	unnamed int      // counts the subqueries that have been given an alias
	domain  bool     // VALUE is in sight
	foreign bool     // something was met that PostgreSQL has no syntax for
}

// storedQuery writes the query of a view, or one in the body of a routine.
func (p *printer) storedQuery(holder catalog.Object) bool {
	q, err := parser.For(p.env.Dialect).ParseQuery(p.written)
	if err == nil {
		p.notes, err = binder.AnnotateQuery(p.env, holder, q)
	}
	if err != nil {
		return false
	}
	var names []string
	for _, c := range catalog.ColumnsOf(holder) {
		if !c.Hidden {
			names = append(names, c.Name)
		}
	}
	p.query(q, names)
	return !p.foreign
}

// rule writes a default, a check or the expression of a column.
func (p *printer) rule(stored reader.Stored) bool {
	want := value.TypeOf(value.Bool)
	if stored.Column != nil {
		want = stored.Column.Type
	}
	e, err := parser.For(p.env.Dialect).ParseExpr(p.written)
	if err == nil {
		p.notes, err = binder.AnnotateExpr(p.env, stored.Holder, e, want)
	}
	if err != nil {
		return false
	}
	_, p.domain = stored.Holder.(*catalog.Type)
	p.expr(e)
	return !p.foreign
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.text = append(p.text, part...)
	}
}

func (p *printer) writeIf(condition bool, text string) {
	if condition {
		p.write(text)
	}
}

// newLine starts a line that is indented by offset more than the present level.
func (p *printer) newLine(offset int, text string) {
	p.text = bytes.TrimRight(p.text, " ")
	p.write("\n", strings.Repeat(" ", max(p.indent+offset, 0)), text)
}

// each writes items with commas between them.
func each[T any](p *printer, items []T, write func(T)) {
	for i, item := range items {
		p.writeIf(i > 0, ", ")
		write(item)
	}
}

func (p *printer) name(id ast.Ident) { p.write(render.QuotePostgres(id.Name)) }

// names writes a list in parentheses, unless it is empty.
func (p *printer) names(ids []ast.Ident) {
	if ids != nil {
		p.write("(")
		each(p, ids, p.name)
		p.write(")")
	}
}

func (p *printer) typeName(t value.Type) string { return render.PostgresType(p.env.Catalog, p.path, t) }

func (p *printer) objectName(o catalog.Object) string {
	return render.PostgresName(p.env.Catalog, p.path, o)
}
