package pgcatalog

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func routineTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_proc", OID: procCatalog, Fill: fillProc, Columns: `oid:oid* proname:name* pronamespace:oid proowner:oid prolang:oid
			procost:real=1 prorows:real provariadic:oid prosupport:regproc prokind:char=f prosecdef:bool proleakproof:bool
			proisstrict:bool proretset:bool provolatile:char=v proparallel:char=u pronargs:smallint pronargdefaults:smallint prorettype:oid
			proargtypes:oidvector proallargtypes:oid[] proargmodes:char[] proargnames:text[] proargdefaults:pg_node_tree protrftypes:oid[]
			prosrc probin prosqlbody:pg_node_tree proconfig:text[] proacl:aclitem[]`},
		{Name: "pg_trigger", OID: triggerCatalog, Fill: fillTrigger, Columns: `oid:oid* tgrelid:oid* tgparentid:oid tgname:name
			tgfoid:oid tgtype:smallint tgenabled:char tgisinternal:bool tgconstrrelid:oid tgconstrindid:oid tgconstraint:oid
			tgdeferrable:bool tginitdeferred:bool tgnargs:smallint tgattr:int2vector tgargs:bytea=\x tgqual:pg_node_tree tgoldtable:name
			tgnewtable:name`},
	}
}

func fillProc(r *reader.Reader) {
	for _, o := range slices.Sorted(maps.Keys(supportFunctions())) {
		if name := supportFunctions()[o]; r.MayWant(o, name) {
			setHeader(r.Add(), "pro", o, name, &system).OID("prolang", internalLanguage).OID("prorettype", internalType).Text("prosrc", name)
		}
	}
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		node, ok := r.ParseDefinition(routine, routine.Definition).(*ast.CreateRoutine)
		if !ok {
			return
		}
		w := setHeader(r.Add(), "pro", oid.Of(routine.ID), routine.Name, &routine.Header).OID("prolang", solidLanguage).
			Text("prokind", reader.Either(routine.Function, "f", "p")).Bool("prosecdef", !routine.Invoker).Bool("proisstrict", node.Strict).
			Text("provolatile", [...]string{ast.Volatile: "v", ast.Stable: "s", ast.Immutable: "i"}[node.Volatility]).
			OID("prorettype", resultType(routine)).Set("proacl", accessList(r, routine, 0)).Set("prosrc", value.NewText(""))
		w.Bool("proleakproof", routine.Leakproof).Text("proparallel", cmp.Or(routine.Parallel, "unsafe")[:1]).
			Set("procost", value.NewFloat(float64(float32(cmp.Or(routine.Cost, 100)))))
		setParameters(w, routine)
		if isSQL(node) {
			w.OID("prolang", sqlLanguage)
		}
		if body, quoted := reader.BodyOf(node); isSQL(node) && !quoted {
			w.Text("prosqlbody", nodeTree(queryNode, oid.Of(routine.ID)))
		} else if r.Rights.Owns(routine) {
			w.Set("prosrc", value.NewText(body))
		}
	}
}

// internalType is the OID of the pseudo-type internal.
const internalType oid.OID = 2281

// isSQL reports whether a routine's body is one that PostgreSQL takes too.
func isSQL(node *ast.CreateRoutine) bool { return node.Body.SQL || isExpression(node) }

// isExpression reports whether a function's body is a bare RETURN.
func isExpression(node *ast.CreateRoutine) bool {
	return node.Function && strings.HasPrefix(strings.ToLower(node.Body.Text), "return")
}

func resultType(routine *catalog.Routine) oid.OID {
	switch {
	case routine.Function:
		return oid.OfType(routine.Returns[0].Type)
	case slices.ContainsFunc(routine.Params, func(p catalog.Parameter) bool { return p.Out }):
		return oid.Record
	}
	return oid.Void
}

func inputs(routine *catalog.Routine) []catalog.Parameter {
	return slices.DeleteFunc(slices.Clone(routine.Params), func(p catalog.Parameter) bool { return !p.In })
}

// parameterName is empty for a parameter that has only its number.
func parameterName(p catalog.Parameter) string {
	return reader.Either(strings.HasPrefix(p.Column.Name, "$"), "", p.Column.Name)
}

func setParameters(w reader.Row, routine *catalog.Routine) {
	typeOf := func(p catalog.Parameter) value.Value { return oidValue(oid.OfType(p.Column.Type)) }
	in, defaults := inputs(routine), 0
	for _, p := range in {
		defaults += reader.Either(p.Column.Default != nil, 1, 0)
	}
	w.Int("pronargs", len(in)).Int("pronargdefaults", defaults).Set("proargtypes", arrayOf(in, typeOf))
	if slices.ContainsFunc(routine.Params, func(p catalog.Parameter) bool { return parameterName(p) != "" }) {
		w.Set("proargnames", arrayOf(routine.Params, func(p catalog.Parameter) value.Value { return value.NewText(parameterName(p)) }))
	}
	if resultType(routine) == oid.Record {
		w.Set("proallargtypes", arrayOf(routine.Params, typeOf)).Set("proargmodes", arrayOf(routine.Params, func(p catalog.Parameter) value.Value {
			return value.NewText(reader.Either(p.Out, reader.Either(p.In, "b", "o"), "i"))
		}))
	}
}

// The bits of tgtype.
const (
	rowTrigger = 1 << iota
	beforeTrigger
	insertTrigger
	deleteTrigger
	updateTrigger
)

func fillTrigger(r *reader.Reader) {
	r.EachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		bits := rowTrigger | reader.Either(trigger.Before, beforeTrigger, 0) | reader.Either(trigger.OnInsert, insertTrigger, 0) |
			reader.Either(trigger.OnDelete, deleteTrigger, 0) | reader.Either(trigger.OnUpdate, updateTrigger, 0)
		w := r.Add().OID("oid", oid.Of(trigger.ID)).OID("tgrelid", oid.Of(t.ID)).Text("tgname", trigger.Name).Int("tgtype", bits).
			Text("tgenabled", reader.Either(trigger.Disabled, "D", "O"))
		if node, ok := r.ParseDefinition(trigger, trigger.Definition).(*ast.CreateTrigger); ok {
			w.Set("tgattr", places(t, updatedColumns(trigger, node)))
		}
	})
}

// updatedColumns lists the columns of UPDATE OF.
func updatedColumns(trigger *catalog.Trigger, node *ast.CreateTrigger) (ids []catalog.ColumnID) {
	for _, name := range node.UpdateOf {
		if i := slices.IndexFunc(trigger.Columns, func(c catalog.PinnedColumn) bool { return strings.EqualFold(c.Name, name.Name) }); i >= 0 {
			ids = append(ids, trigger.Columns[i].ID)
		}
	}
	return ids
}
