package ddltext

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// definition is the stored text of a routine or a trigger, with changes to make to it.
type definition struct {
	text  string
	edits []edit
}

type edit struct {
	from, to int
	text     string
}

func parseDefinition[Node ast.Statement](o catalog.Object, text string) (node Node, err error) {
	script, err := parser.For(o.Head().Dialect).Parse(text)
	if err != nil {
		return node, fmt.Errorf("cannot read the definition of %s %q: %w", o.Kind(), o.Head().Name, err)
	}
	return script.Statements[0].Node.(Node), nil
}

func (d *definition) rename(name ast.Name, text string) {
	last := name.Object().Offset()
	scanner := parser.NewScanner(d.text[last:])
	d.edits = append(d.edits, edit{name.Offset(), last + scanner.Next().End, text})
}

func (d *definition) String() string {
	slices.SortFunc(d.edits, func(a, b edit) int { return b.from - a.from })
	text := d.text
	for _, e := range d.edits {
		text = text[:e.from] + e.text + text[e.to:]
	}
	return text
}

// CreateRoutine returns a routine's definition as it was written, but for the names in its signature and those that are pinned.
// One with pins may be run again, to bind its body once all that it names has been made.
func (s Deparser) CreateRoutine(r *catalog.Routine) (string, error) {
	d := definition{text: render.Routine(s.Schema, s.Path, r)}
	node, err := parseDefinition[*ast.CreateRoutine](r, d.text)
	if err != nil {
		return "", err
	}
	if r.Pins != nil && !node.OrReplace {
		end := node.Offset() + len("CREATE")
		d.edits = append(d.edits, edit{end, end, " OR REPLACE"})
	}
	d.rename(node.Name, s.Name(r))
	retype := func(written *ast.TypeName, t value.Type) {
		if t.User != nil {
			d.rename(written.Path, s.Name(s.Schema.Get(catalog.ID(t.User.ID))))
		} else if len(written.Path) == 1 {
			d.rename(written.Path, render.BuiltInType(s.Schema, s.Path, ast.QuoteIdent(written.Name)))
		}
	}
	for i, param := range node.Params {
		column := &r.Params[i].Column
		if retype(param.Type, column.Type); column.Default != nil && param.Default != nil {
			from := int(param.Default.Source.Pos)
			d.edits = append(d.edits, edit{from, from + len(param.Default.Text), s.Source(column.Default)})
		}
	}
	for i, column := range node.Columns {
		retype(column.Type, r.Returns[i].Type)
	}
	if r.Function {
		retype(node.Returns, r.Returns[0].Type)
	}
	return d.String(), nil
}

// CreateTrigger returns a trigger's definition under its present name, and the name by which it knows its table.
func (s Deparser) CreateTrigger(t *catalog.Trigger) (text, tableName string, err error) {
	node, err := parseDefinition[*ast.CreateTrigger](t, t.Definition)
	if err != nil {
		return "", "", err
	}
	d, tableName := definition{text: t.Definition}, node.Table.Object().Name
	d.rename(node.Name, ast.QuoteIdent(t.Name))
	d.rename(node.Table, s.NameIn(s.Schema.Table(t.Parent).Parent, tableName))
	return d.String(), tableName, nil
}
