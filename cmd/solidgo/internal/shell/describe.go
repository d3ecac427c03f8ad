package shell

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/deparse"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// listings gives the kinds of object that each command lists.
var listings = map[string][]string{
	`\d`: {"table", "view", "materialized view", "sequence"}, `\dt`: {"table"}, `\dv`: {"view", "materialized view"},
	`\di`: {"index"}, `\ds`: {"sequence"}, `\df`: {"procedure", "function"}, `\dT`: {"type"},
	`\dn`: {"schema"}, `\du`: {"user", "role"}, `\l`: {"catalog"},
}

// visible lists what the user may know of, in the current catalog.
func visible(view engine.View) (objects []catalog.Object) {
	for o := range view.Schema.All() {
		h, sees := o.Head(), view.Rights.Sees(o)
		switch o.(type) {
		case *catalog.Catalog:
			sees = true
		case *catalog.Role:
			sees = view.Rights.Has(h.ID)
		case *catalog.Schema:
			sees = h.Parent == view.Path.Catalog
		default:
			_, isType := o.(*catalog.Type)
			home := view.Schema.Get(h.Parent).Head()
			sees = (sees || isType) && (home.Parent == view.Path.Catalog || home.ID == view.Path.Temporary)
		}
		if sees {
			objects = append(objects, o)
		}
	}
	return objects
}

func (s *Shell) list(kinds []string, pattern string) error {
	view, err := s.Conn.View()
	if err != nil {
		return err
	}
	pattern = cmp.Or(ast.Fold(strings.ReplaceAll(pattern, `"`, "")), "*")
	if _, err := path.Match(pattern, ""); err != nil {
		return fmt.Errorf("invalid pattern %q", pattern)
	}
	matches := func(name string) bool {
		// To path.Match a slash is special, and in a name it is not.
		matched, _ := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(ast.Fold(name), "/", "\x00"))
		return matched
	}
	var rows [][]string
	add := func(h *catalog.Header, name, kind string, more ...string) {
		schema := view.Schema.NameOf(h.Parent)
		if slices.Contains(kinds, kind) && (matches(name) || strings.Contains(pattern, ".") && matches(schema+"."+name)) {
			rows = append(rows, append([]string{schema, name, kind}, more...))
		}
	}
	header := []string{"schema", "name", "kind", "owner", "comment"}
	for _, o := range visible(view) {
		h := o.Head()
		add(h, h.Name, o.Kind(), view.Schema.NameOf(h.Owner), h.Comment)
		if t, isTable := o.(*catalog.Table); isTable {
			for _, index := range t.Indexes {
				if !deparse.IsInternal(t, index) {
					add(h, index.Name, "index", t.Name, index.Comment)
				}
			}
		}
	}
	slices.SortFunc(rows, slices.Compare)
	switch kinds[0] {
	case "index":
		header[3] = "table"
	case "schema", "user", "catalog":
		header = header[1:]
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	}
	_, err = s.Printer.Print(output.Texts(header, rows))
	return err
}

func (s *Shell) describe(argument string) error {
	name, err := parser.ParseName(argument)
	if err != nil {
		return err
	}
	view, err := s.Conn.View()
	if err != nil {
		return err
	}
	o, missing := view.Schema.Lookup(view.Path, view.Rights, catalog.Relations, "table", name)
	for _, space := range []catalog.Namespace{catalog.Routines, catalog.Types, catalog.Events, catalog.Assertions, catalog.Indexes} {
		if o == nil {
			o, _ = view.Schema.Lookup(view.Path, view.Rights, space, "", name)
		}
	}
	if o == nil {
		return missing
	}
	if _, isType := o.(*catalog.Type); !isType && !view.Rights.Sees(o) {
		return catalog.Denied(o)
	}
	deparser := deparse.Deparser{Schema: view.Schema, Path: view.Path}
	if columns := deparse.Columns(o); columns != nil {
		if err := s.printColumns(deparser, o, slices.DeleteFunc(columns, func(c *catalog.Column) bool { return !view.Rights.SeesColumn(o, c.ID) })); err != nil {
			return err
		}
		// The rest may name any column, and has no place in CSV or JSON.
		if !view.Rights.SeesColumn(o, 0) || s.Printer.Format != output.Table {
			return nil
		}
	}
	lines, err := definition(deparser, view.Rights, o)
	if comment := o.Head().Comment; comment != "" {
		lines = append(lines, "Comment: "+comment)
	}
	for line := range strings.Lines(strings.Join(lines, "\n")) {
		fmt.Fprintln(s.Out, output.Escape(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")))
	}
	return err
}

func (s *Shell) printColumns(deparser deparse.Deparser, o catalog.Object, columns []*catalog.Column) error {
	var rows [][]string
	for _, c := range columns {
		nullable, fill := "", cmp.Or(deparser.Generation(c), deparser.Source(c.Default))
		if c.NotNull {
			nullable = "not null"
		}
		if c.Serial {
			fill = "nextval(" + ast.QuoteString(deparser.Name(deparser.Schema.Get(c.Identity))) + ")"
		}
		rows = append(rows, []string{c.Name, deparser.Type(c.Type), nullable, fill, c.Comment})
	}
	if s.Printer.Format == output.Table {
		fmt.Fprintln(s.Out, output.Escape(deparser.Subject(o)))
	}
	_, err := s.Printer.Print(output.Texts([]string{"column", "type", "nullable", "default", "comment"}, rows))
	return err
}

// definition spells what there is to an object besides its columns. Only an owner is shown a query or a body.
func definition(deparser deparse.Deparser, rights catalog.Rights, o catalog.Object) (lines []string, err error) {
	owns := rights.Owns(o)
	switch o := o.(type) {
	case *catalog.Table:
		if lines = tableParts(deparser, rights, o); o.Query != nil && owns {
			lines = append(lines, deparser.CreateView(o))
		}
	case *catalog.View:
		if owns {
			lines = append(lines, deparser.CreateView(o))
		}
	case *catalog.Routine:
		text := deparser.Subject(o)
		if owns {
			text, err = deparser.CreateRoutine(o)
		}
		lines = append(lines, text)
	case *catalog.Type:
		lines = append(lines, deparser.CreateType(o))
		if o.Default != nil && o.Type.User.Class == value.DomainClass {
			lines = append(lines, "    DEFAULT "+deparser.Source(o.Default))
		}
		for _, check := range o.Checks {
			lines = append(lines, "    "+deparser.Check(check))
		}
	case *catalog.Sequence:
		lines = append(lines, deparser.CreateSequence(o))
	case *catalog.Event:
		lines = append(lines, deparser.CreateEvent(o))
	case *catalog.Assertion:
		lines = append(lines, deparser.CreateAssertion(o))
	}
	return lines, err
}

func tableParts(deparser deparse.Deparser, rights catalog.Rights, t *catalog.Table) (lines []string) {
	last := ""
	add := func(heading, text string) {
		if heading != last {
			lines, last = append(lines, heading+":"), heading
		}
		lines = append(lines, "    "+text)
	}
	for _, index := range t.Indexes {
		if !deparse.IsInternal(t, index) {
			add("Indexes", strings.TrimPrefix(deparser.Index(t, index), "CREATE "))
		}
	}
	for _, check := range t.Checks {
		add("Checks", deparser.Check(check))
	}
	for _, key := range t.ForeignKeys {
		add("Foreign keys", deparser.ForeignKey(t, key))
	}
	for _, reference := range deparser.Schema.ReferencesTo(t.ID) {
		if rights.SeesColumn(reference.Child, 0) {
			add("Referenced by", deparser.Subject(reference.Child)+" "+deparser.ForeignKey(reference.Child, reference.Key))
		}
	}
	for _, trigger := range deparser.Schema.TriggersOn(t.ID) {
		add("Triggers", triggerSummary(trigger))
	}
	return lines
}

func triggerSummary(t *catalog.Trigger) string {
	var events []string
	for i, fires := range []bool{t.OnInsert, t.OnUpdate, t.OnDelete} {
		if fires {
			events = append(events, []string{"INSERT", "UPDATE", "DELETE"}[i])
		}
	}
	timing := " AFTER "
	if t.Before {
		timing = " BEFORE "
	}
	text := ast.QuoteIdent(t.Name) + timing + strings.Join(events, " OR ")
	if t.Disabled {
		text += " (disabled)"
	}
	return text
}
