package routine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// rowBinding ties a trigger's variables to the columns of one version of its table.
type rowBinding struct {
	table     *catalog.Table
	old, new  []rowColumn
	updateOf  []int // positions, one of which an update must assign; nil for any
	operation int   // the variable TG_OP
	// columns are the table's as the definition knows them, with those that it needs marked as used.
	columns []catalog.PinnedColumn
	pins    []catalog.Pin // nil unless something has been renamed
}

// rowColumn is a column of the old or the new row that the trigger names.
type rowColumn struct{ position, slot int }

var operationNames = [...]value.Value{
	write.Insert: value.NewText("INSERT"), write.Update: value.NewText("UPDATE"), write.Delete: value.NewText("DELETE"),
}

func compileTrigger(env *binder.Env, trigger *catalog.Trigger, node *ast.CreateTrigger) (c *compiler, err error) {
	defer eval.Catch(&err)
	c = newCompiler(env, triggerKind, trigger, trigger.Definition)
	row := &rowBinding{table: env.Catalog.Table(trigger.Parent)}
	row.nameColumns(trigger.Columns, node.Table, env.Catalog)
	c.trigger = row
	row.operation = c.declare(ast.NewIdent(noPosition, "tg_op"), textType)
	for _, name := range node.UpdateOf {
		row.updateOf = append(row.updateOf, row.use(name))
	}

	rowNames := map[string]bool{"old": false, "new": true}
	for _, ref := range node.References {
		switch {
		case ref.New && node.Events == ast.OnDelete:
			fail(ref.Name.Offset(), sqlerr.InvalidObjectDefinition, "a DELETE trigger has no NEW row")
		case !ref.New && node.Events == ast.OnInsert:
			fail(ref.Name.Offset(), sqlerr.InvalidObjectDefinition, "an INSERT trigger has no OLD row")
		case !ref.Column.IsZero():
			c.bindName(ref.Name, c.rowVariable(ref.New, row.use(ref.Column), ref.Name.Name))
		default:
			if isNew, taken := rowNames[ref.Name.Key]; taken && isNew != ref.New {
				fail(ref.Name.Offset(), sqlerr.InvalidFunctionDefinition, "the name %q stands for both rows", ref.Name.Name)
			}
			rowNames[ref.Name.Key] = ref.New
		}
	}
	c.declareRowColumns(rowNames, node)

	if node.When != nil {
		skip := new(int)
		c.jumpUnless(node.When, skip)
		c.body(node.Body)
		*skip = len(c.steps) - 1
	} else {
		c.body(node.Body)
	}
	return c, nil
}

// nameColumns gives the table's columns the names that they had when the trigger was
// defined. If any differs now, or the table's does, the body reads the table through pins.
func (r *rowBinding) nameColumns(then []catalog.PinnedColumn, tableName ast.Name, schema *catalog.Snapshot) {
	renamed := !tableName.Object().Means(r.table.Name)
	written := func(name string) ast.Ident {
		return ast.Ident{Name: name, Key: ast.Fold(name), Exact: tableName.Object().Exact}
	}
	for _, column := range r.table.Columns {
		name := column.Name
		if i := slices.IndexFunc(then, func(c catalog.PinnedColumn) bool { return c.ID == column.ID }); i >= 0 {
			name, renamed = then[i].Name, renamed || then[i].Name != name
		}
		// A later column may have taken the name that the definition uses for another.
		if !column.Hidden && r.find(written(name)) < 0 {
			r.columns = append(r.columns, catalog.PinnedColumn{ID: column.ID, Name: name})
		}
	}
	if !renamed {
		return
	}
	home := schema.Get(r.table.Parent).Head()
	full := []string{written(schema.NameOf(home.Parent)).Word(), written(home.Name).Word(), tableName.Object().Word()}
	for i := range full {
		r.pins = append(r.pins, catalog.Pin{Namespace: catalog.Relations, Name: full[i:], Object: r.table.ID})
	}
}

func (r *rowBinding) find(name ast.Ident) int {
	return slices.IndexFunc(r.columns, func(c catalog.PinnedColumn) bool { return name.Means(c.Name) })
}

// use returns the position of a column that the trigger cannot do without.
func (r *rowBinding) use(name ast.Ident) (position int) {
	i := r.find(name)
	if i < 0 {
		err := sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q does not exist in table %q", name.Name, r.table.Name)
		err.Table, err.ColumnName = r.table.Name, name.Name
		eval.Raise(sqlerr.Suggest(err, name.Name, sqlerr.Names(r.columns, func(c catalog.PinnedColumn) string { return c.Name })))
	}
	r.columns[i].Used = true
	return slices.IndexFunc(r.table.Columns, func(c catalog.Column) bool { return c.ID == r.columns[i].ID })
}

// pinsFor returns the pins for one binding, which marks the columns that it uses in them.
func (r *rowBinding) pinsFor() []catalog.Pin {
	pins := slices.Clone(r.pins)
	for i := range pins {
		pins[i].Columns = slices.Clone(r.columns)
	}
	return pins
}

// rowVariable returns the one variable that holds a column of the old or the new row.
func (c *compiler) rowVariable(isNew bool, position int, name string) (slot int) {
	list := &c.trigger.old
	if isNew {
		list = &c.trigger.new
	}
	if i := slices.IndexFunc(*list, func(c rowColumn) bool { return c.position == position }); i >= 0 {
		return (*list)[i].slot
	}
	slot = c.addVariable(name, c.trigger.table.Columns[position].Type)
	*list = append(*list, rowColumn{position, slot})
	return slot
}

// declareRowColumns makes a variable of each row.column in the text, so that a trigger
// costs nothing for the columns that it leaves alone. Going by tokens finds those in SQL of every kind.
func (c *compiler) declareRowColumns(rowNames map[string]bool, node *ast.CreateTrigger) {
	isName := func(t parser.Token) bool { return t.Kind == parser.Word || t.Kind == parser.QuotedName }
	scanner := parser.For(c.env.Dialect).NewScanner(node.Text)
	var qualifier, dot parser.Token
	for last := scanner.Next(); last.Kind != parser.EOF; qualifier, dot, last = dot, last, scanner.Next() {
		if dot.Kind != parser.Symbol || dot.Text != "." || !isName(qualifier) || !isName(last) {
			continue
		}
		name := ast.Name{ast.NewIdent(noPosition, qualifier.Text), ast.IdentIn(c.env.Dialect, node.Pos+ast.Pos(last.Pos), last.Text)}
		// A name that is no column's may be that of another table's, under an alias. The binder will tell.
		if isNew, isRow := rowNames[name[0].Key]; isRow && c.trigger.find(name[1]) >= 0 {
			c.slots[variableKey(name)] = c.rowVariable(isNew, c.trigger.use(name[1]), name.String())
		}
	}
}

// Fire runs a trigger for one row.
func (m *Machine) Fire(ctx context.Context, caller Caller, trigger *catalog.Trigger, row *write.TriggerRow) error {
	m.suspend(caller)
	defer m.resumeCaller()
	a, err := m.load(ctx, trigger, catalog.NoID)
	if err != nil {
		return err
	}
	defer a.release()
	binding := a.program.trigger
	assigned := func(position int) bool { return slices.Contains(row.Set, position) }
	if row.Event == write.Update && binding.updateOf != nil && !slices.ContainsFunc(binding.updateOf, assigned) {
		return nil
	}
	a.values[binding.operation] = operationNames[row.Event]
	a.take(binding.old, row.Old)
	a.take(binding.new, row.New)
	if err := a.resume(); err != nil || !trigger.Before || row.New == nil {
		return err
	}
	for _, column := range binding.new {
		row.New[column.position] = a.values[column.slot]
	}
	return nil
}

func (a *Activation) take(columns []rowColumn, row []value.Value) {
	if row != nil {
		for _, column := range columns {
			a.values[column.slot] = row[column.position]
		}
	}
}
