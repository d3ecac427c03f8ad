// Package render spells stored SQL with the names that its objects have now, for
// system tables and dumps. The text is kept as it was written wherever it still means the same.
package render

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// Source returns SQL that, read along path, means what source does. With the zero Path
// every name has its catalog and schema. A nil source gives "".
func Source(schema *catalog.Snapshot, path catalog.Path, source *catalog.Source) string {
	return respell(schema, path, source, false)
}

// PortableSource is Source for text that another program will run. That program may register functions
// from Go, so every call of a built-in function that would yield to one is given its schema.
func PortableSource(schema *catalog.Snapshot, path catalog.Path, source *catalog.Source) string {
	return respell(schema, path, source, true)
}

func respell(schema *catalog.Snapshot, path catalog.Path, source *catalog.Source, portable bool) string {
	if source == nil {
		return ""
	}
	var root ast.Node
	grammar := parser.For(source.Dialect)
	root, err := grammar.ParseExpr(source.Text)
	if err != nil {
		if root, err = grammar.ParseQuery(source.Text); err != nil {
			return source.Text
		}
	}
	r := newRenderer(schema, path, source)
	r.portable = portable
	r.respell(root)
	return r.apply()
}

func newRenderer(schema *catalog.Snapshot, path catalog.Path, source *catalog.Source) *renderer {
	if source.Dialect.Has(dialect.ExactNames) {
		path.Dialect = source.Dialect
	}
	r := &renderer{schema: schema, path: path, source: source, ends: make(map[int]int), words: make(map[string]bool)}
	for scanner := parser.For(source.Dialect).NewScanner(source.Text); ; {
		token := scanner.Next()
		if token.Kind == parser.EOF {
			return r
		}
		r.ends[token.Pos], r.words[ast.Fold(token.Text)] = token.End, true
	}
}

// respell adds the edits that one statement or expression of the text needs.
func (r *renderer) respell(root ast.Node) {
	r.collect(root)
	r.renameTables()
	r.renameColumns()
	for _, w := range r.writes {
		r.renameTarget(w)
	}
}

// Name returns the shortest name by which path finds an object of a schema.
func Name(schema *catalog.Snapshot, path catalog.Path, o catalog.Object) string {
	var parts []string
	for at := o; at != nil; at = schema.Get(at.Head().Parent) {
		if parts = slices.Insert(parts, 0, at.Head().Name); resolves(schema, path, parts, o) {
			break
		}
	}
	for i, part := range parts {
		parts[i] = ast.QuoteIdent(part)
	}
	return strings.Join(parts, ".")
}

func resolves(schema *catalog.Snapshot, path catalog.Path, name []string, o catalog.Object) bool {
	found := schema.Resolve(path, o.Namespace(), name)
	return found != nil && found.Head().ID == o.Head().ID
}

// A renderer gathers the edits that bring one stored text up to date.
type renderer struct {
	schema   *catalog.Snapshot
	path     catalog.Path
	source   *catalog.Source
	portable bool
	inputs   []string        // the names of the parameters, if the text is a routine's
	ends     map[int]int     // where the token that starts at each offset ends
	words    map[string]bool // the folded text of every token

	mentions
	edits []edit
}

// An edit replaces the text in [from, to).
type edit struct {
	from, to int
	text     string
}

func (r *renderer) end(n ast.Node) int { return r.ends[n.Offset()] }

func (r *renderer) replace(first, last ast.Node, text string) {
	r.edits = append(r.edits, edit{first.Offset(), r.end(last), text})
}

func (r *renderer) apply() string {
	slices.SortStableFunc(r.edits, func(a, b edit) int { return cmp.Compare(a.from, b.from) })
	var b strings.Builder
	done := 0
	for i, e := range r.edits {
		// A node that the parser uses twice gives the same edit twice, and only the first is made.
		if e.from >= done && (i == 0 || e != r.edits[i-1]) {
			b.WriteString(r.source.Text[done:e.from])
			b.WriteString(e.text)
			done = e.to
		}
	}
	return b.String() + r.source.Text[done:]
}

// pinOf returns the pin of a name in the text, and its object. A nil name stands for the table that the text belongs to.
func (r *renderer) pinOf(space catalog.Namespace, name ast.Name) (*catalog.Pin, catalog.Object) {
	for i := range r.source.Pins {
		pin := &r.source.Pins[i]
		if pin.Namespace == space && slices.EqualFunc(pin.Name, name, func(key string, part ast.Ident) bool { return key == part.Word() }) {
			return pin, r.schema.Get(pin.Object)
		}
	}
	return nil, nil
}

// newName returns how to spell a name now, or "" if it may stay.
func (r *renderer) newName(space catalog.Namespace, name ast.Name) string {
	pin, o := r.pinOf(space, name)
	if o == nil || len(name) == 0 || resolves(r.schema, r.path, pin.Name, o) {
		return ""
	}
	return Name(r.schema, r.path, o)
}

func (r *renderer) rename(space catalog.Namespace, name ast.Name) {
	if text := r.newName(space, name); text != "" {
		r.replace(name[0], name.Object(), text)
	}
}
