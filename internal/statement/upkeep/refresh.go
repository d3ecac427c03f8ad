package upkeep

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/matview"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// refresh replaces the rows of a materialized view that is not maintained. It deletes and
// inserts as a write does, so readers never wait, and what follows the view keeps up.
func (k Keeper) refresh(d *ddl.Statement, view *catalog.Table, noData bool) (err error) {
	if err := d.StopWriters(view); err != nil {
		return err
	}
	if view.Unpopulated != noData {
		view = view.Copy().(*catalog.Table)
		view.Unpopulated = noData
		if err := d.Put(view); err != nil {
			return err
		}
	}
	var query *plan.Statement
	if !noData {
		if query, err = bindAsOwner(d, view); err != nil {
			return err
		}
	}
	return k.Within(d.Context, func(env *exec.Env) error {
		var affected write.AffectedTables
		affected.Write(view)
		matview.Extend(env.Catalog, &affected)
		if err := k.Session.LockAffected(d.Context, &affected); err != nil {
			return err
		}
		writes := write.NewStatement(env.Catalog, nil)
		Follow(writes)
		return writes.Run(env, func() {
			deleteRows(writes, view)
			if query != nil {
				insertResult(d, writes.Writer(view).Inserter(), query)
			}
		})
	})
}

func bindAsOwner(d *ddl.Statement, view *catalog.Table) (*plan.Statement, error) {
	env := d.Env()
	env.User = view.Owner
	query, err := binder.BindStoredQuery(env, view.Query)
	if err != nil {
		return nil, err
	}
	for _, read := range query.Tables {
		if err := d.Editor.Hold(d.Context, read.ID); err != nil {
			return nil, err
		}
	}
	return query, ddl.RequirePopulated(query.Tables)
}

func deleteRows(writes *write.Statement, view *catalog.Table) {
	env, deleter := writes.Env(), writes.Writer(view).Deleter()
	deleter.Open()
	stored, _, err := env.Host.Table(view)
	eval.Check(err)
	var rows table.HeapCursor
	for rows.Open(env.Snapshot, stored, table.RowRange{}, table.Access{}); rows.Next(); {
		writes.Tick()
		deleter.Delete(deleter.Lock(env.Snapshot, rows.ID()).Row)
	}
	eval.Check(rows.Err())
}

func insertResult(d *ddl.Statement, inserter *write.Inserter, query *plan.Statement) {
	inserter.Open()
	d.RowsAffected = 0
	eval.Check(d.Host.Query(d.Context, query, nil, false, func(row []value.Value) (more bool, err error) {
		defer eval.Catch(&err)
		copy(inserter.Row(), row)
		inserter.Insert()
		d.RowsAffected++
		return true, nil
	}))
}

// checkConcurrent applies PostgreSQL's conditions for REFRESH ... CONCURRENTLY, although no refresh here blocks readers.
func checkConcurrent(view *catalog.Table, node *ast.RefreshView) error {
	identifiesRows := func(index *catalog.Index) bool {
		return index.Unique && index.Predicate == 0 &&
			!slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool { return view.Column(key.Column).Hidden })
	}
	switch {
	case !node.Concurrently:
	case view.Unpopulated:
		return sqlerr.New(sqlerr.FeatureNotSupported, "CONCURRENTLY cannot be used when the materialized view is not populated")
	case node.NoData:
		return sqlerr.At(node.Offset(), sqlerr.SyntaxError, "CONCURRENTLY and WITH NO DATA options cannot be used together")
	case !slices.ContainsFunc(view.Indexes, identifiesRows):
		err := sqlerr.New(sqlerr.NotInPrerequisiteState, "cannot refresh materialized view %q concurrently", view.Name)
		return sqlerr.Hinted(err, "create a unique index with no WHERE clause on one or more of its columns")
	}
	return nil
}
