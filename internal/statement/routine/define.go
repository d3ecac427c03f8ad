package routine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

const maxParams = 1000

// CreateRoutine carries out CREATE PROCEDURE or CREATE FUNCTION. It checks the body's
// variables, types and cursors, but not its SQL, whose tables need not exist yet.
func CreateRoutine(d *ddl.Statement, node *ast.CreateRoutine) error {
	return d.Edit(func() error {
		routine := &catalog.Routine{Definition: node.Text, Function: node.Function, Invoker: node.Invoker}
		routine.Parallel, routine.Cost, routine.Leakproof = node.Tuning.Parallel, node.Tuning.Cost, node.Tuning.Leakproof
		if err := defineSignature(d, routine, node); err != nil {
			return err
		}
		home, err := d.PlaceRoutine(node.Name)
		if err != nil {
			return err
		}
		old, exists := d.Schema().Named(home.ID, catalog.Routines, node.Name.Object()).(*catalog.Routine)
		if exists && node.OrReplace {
			routine.Header, err = old.Header, checkReplacement(d, old, routine)
		} else if err = d.RequireFree(home.ID, catalog.Routines, node.Name.Object()); err == nil {
			routine.Header, err = d.NewHeader(home.ID, node.Name.Object().Name)
			if d.Follows(dialect.InvokerRights) {
				routine.Grants = []catalog.Grant{{Privilege: catalog.Execute, Grantee: catalog.Public, Grantor: routine.Owner, Granted: routine.Created}}
			}
		}
		if routine.Dialect = d.Scope.Dialect; err != nil {
			return err
		}
		c, err := compileRoutine(bodyEnv(d, routine), routine, node)
		if err != nil {
			return err
		}
		c.pinBody(d, routine, node)
		if err := c.checkResult(node.Body); err != nil {
			return err
		}
		if result := soleResult(node); result != nil {
			routine.Definition = c.withZones(d, node.Source, result, routine.Returns[0].Type)
		}
		return d.Put(routine)
	})
}

// soleResult returns the expression of a function whose body is RETURN and that expression, without BEGIN. Otherwise it returns nil.
func soleResult(node *ast.CreateRoutine) ast.Expr {
	if steps := node.Body.Steps; node.Function && len(steps) == 1 && steps[0].Offset() == node.Body.Offset() {
		if result, ok := steps[0].(*ast.Return); ok {
			return result.Value
		}
	}
	return nil
}

// withZones returns a definition with the session's zone written into the literals of one expression.
// As in PostgreSQL, that is done for WHEN and for a bare RETURN, while a body reads its literals when it runs.
func (c *compiler) withZones(d *ddl.Statement, definition ast.Source, e ast.Expr, want value.Type) string {
	env := d.Env()
	env.Path = c.env.Path
	c.namesUpTo(len(c.variables), false)(env)
	return binder.WithZones(env, definition, e, want)
}

// bodyEnv is what a body is compiled with, as it will be when it is loaded.
func bodyEnv(d *ddl.Statement, home catalog.Object) *binder.Env {
	schema, h := d.Schema(), home.Head()
	return &binder.Env{Catalog: schema, Path: schema.PathOf(h.Parent, d.Scope.Dialect), User: h.Owner, Dialect: d.Scope.Dialect}
}

func defineSignature(d *ddl.Statement, routine *catalog.Routine, node *ast.CreateRoutine) error {
	if max(len(node.Params), len(node.Columns)) > maxParams {
		return sqlerr.At(node.Offset(), sqlerr.TooManyArguments, "a routine can have at most %d parameters, and as many result columns", maxParams)
	}
	if node.Strict && !node.Function {
		return sqlerr.At(node.Offset(), sqlerr.InvalidFunctionDefinition, "only a function can be STRICT")
	}
	for i, def := range node.Params {
		column, err := defineColumn(d, i, def)
		switch {
		case err != nil:
			return err
		case def.Mode != ast.ParamIn && node.Function:
			err := sqlerr.At(def.Name.Offset(), sqlerr.FeatureNotSupported, "an OUT parameter of a function is not supported")
			return sqlerr.Hinted(err, "use a procedure")
		case def.Mode == ast.ParamOut && def.Default != nil:
			return sqlerr.At(def.Default.Offset(), sqlerr.InvalidFunctionDefinition, "an OUT parameter cannot have a default")
		}
		routine.Params = append(routine.Params, catalog.Parameter{Column: column, In: def.Mode != ast.ParamOut, Out: def.Mode != ast.ParamIn})
	}
	results := node.Columns
	if node.Function {
		results = []ast.ParamDef{{Name: node.Name.Object(), Type: node.Returns}}
	}
	for i, def := range results {
		column, err := defineColumn(d, i, def)
		if err != nil && node.Function && isVoid(def.Type) {
			column.Type, err = textType, nil // there is no type void; the result is always NULL
		}
		if err != nil {
			return err
		}
		routine.Returns = append(routine.Returns, column)
	}
	return nil
}

func defineColumn(d *ddl.Statement, position int, def ast.ParamDef) (column catalog.Column, err error) {
	column = catalog.Column{ID: catalog.ColumnID(position + 1), Name: def.Name.Name, Field: position}
	if column.Type, err = d.ResolveType(def.Type, nil); err == nil {
		column.Default, err = d.DefineDefault(def.Default, column.Name, column.Type)
	}
	return column, err
}

// checkReplacement keeps stored definitions that call a function from changing their meaning.
func checkReplacement(d *ddl.Statement, old, replacement *catalog.Routine) error {
	if old.Function != replacement.Function {
		return sqlerr.New(sqlerr.WrongObjectType, "%q is a %s, and cannot be replaced by a %s", old.Name, old.Kind(), replacement.Kind())
	}
	if err := d.RequireOwner(old); err != nil {
		return err
	}
	if err := d.Editor.Lock(d.Context, old.ID); err != nil {
		return err
	}
	sameType := func(a, b catalog.Column) bool { return a.Type.Equal(b.Type) }
	sameParam := func(a, b catalog.Parameter) bool {
		return sameType(a.Column, b.Column) && ast.Fold(a.Column.Name) == ast.Fold(b.Column.Name) && (a.Column.Default == nil || b.Column.Default != nil)
	}
	if slices.EqualFunc(old.Params, replacement.Params, sameParam) && slices.EqualFunc(old.Returns, replacement.Returns, sameType) {
		return nil
	}
	for dependent := range d.Schema().Dependents(old.ID) {
		if dependent.Head().ID != old.ID {
			return sqlerr.New(sqlerr.InvalidFunctionDefinition, "cannot change the parameters or the result of %s, because %s depends on it",
				describe(old), describe(dependent))
		}
	}
	return nil
}

// CreateTrigger carries out CREATE TRIGGER.
func CreateTrigger(d *ddl.Statement, node *ast.CreateTrigger) error {
	return d.Edit(func() error {
		table, err := triggerTable(d, node)
		if err == nil {
			err = d.StopWriters(table)
		}
		if err != nil {
			return err
		}
		trigger := &catalog.Trigger{
			Definition: node.Text, Before: node.Before,
			OnInsert: node.Events&ast.OnInsert != 0, OnUpdate: node.Events&ast.OnUpdate != 0, OnDelete: node.Events&ast.OnDelete != 0,
		}
		name := node.Name.Object()
		if old := d.Schema().Named(table.ID, catalog.Triggers, name); old != nil && node.OrReplace {
			trigger.Header, err = *old.Head(), d.RequireOwner(old)
		} else if err = d.RequireFree(table.ID, catalog.Triggers, name); err == nil {
			trigger.Header, err = d.NewHeader(table.ID, name.Name)
		}
		if err != nil {
			return err
		}
		trigger.Dialect = d.Scope.Dialect
		if trigger.Owner, trigger.Guest = table.Owner, !d.Rights().Owns(table); trigger.Guest {
			trigger.Owner = d.Scope.User
		}
		c, err := compileTrigger(bodyEnv(d, table), trigger, node)
		if err != nil {
			return err
		}
		trigger.Columns = c.trigger.columns
		if node.When != nil {
			trigger.Definition = c.withZones(d, node.Source, node.When, value.TypeOf(value.Bool))
		}
		return d.Put(trigger)
	})
}

// triggerTable finds the table, in the trigger's schema if only the trigger's name has one.
func triggerTable(d *ddl.Statement, node *ast.CreateTrigger) (*catalog.Table, error) {
	name, qualifier := node.Table, node.Name.Qualifier()
	if len(name) == 1 {
		name = append(qualifier, name[0])
	}
	table, err := d.FindTable(name)
	switch schema := node.Name.Schema(); {
	case err != nil:
		return nil, err
	case table.Query != nil:
		return nil, sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "materialized view %q cannot have triggers", table.Name)
	case !schema.IsZero() && schema.Key != ast.Fold(d.Schema().NameOf(table.Parent)):
		return nil, sqlerr.At(schema.Offset(), sqlerr.InvalidObjectDefinition, "a trigger must be in the schema of its table")
	}
	// A trigger sees every row that is written.
	if rights := d.Rights(); !rights.Allows(table, catalog.AddTrigger, 0) || !rights.Allows(table, catalog.Select, 0) {
		denied := catalog.Denied(table)
		denied.Detail = "the TRIGGER and SELECT privileges are needed"
		return nil, denied
	}
	return table, nil
}
