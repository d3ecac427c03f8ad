package engine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/optimizer"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/assertion"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// These methods make an execution the host of the executor, of writes, and of materialized views and assertions.

// Table returns the rows of a table.
func (x *execution) Table(t *catalog.Table) (stored *table.Table, pessimistic bool, err error) {
	if stored, err = x.session.state.StorageOf(x.env.Context, t); err != nil {
		return nil, false, err
	}
	// A table's first storage is rightly empty to an older snapshot. A later one holds rows that such a snapshot should see.
	if t.Storage != t.ID && stored.CreatedAt() > x.env.Snapshot.Timestamp() {
		return nil, false, sqlerr.New(sqlerr.SerializationFailure, "could not serialize access: table %q was rewritten after this transaction began", t.Name)
	}
	pessimistic = x.env.Catalog.IsPessimistic(t)
	x.locking = x.locking || x.env.Snapshot.Locking(pessimistic)
	return stored, pessimistic, nil
}

// Index returns the entries of an index.
func (x *execution) Index(t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	return x.session.state.IndexOf(x.env.Context, t, index)
}

// NextValue draws from a sequence.
func (x *execution) NextValue(sequence *catalog.Sequence, identity bool) (int64, error) {
	n, err := x.host.Draw(sequence)
	if identity && err == nil {
		x.result.LastInsertID, x.result.HasInsertID = n, true
	}
	return n, err
}

// CurrentValue returns what the session last drew from a sequence.
func (x *execution) CurrentValue(sequence *catalog.Sequence) (int64, error) {
	return x.session.state.Sequences.Current(sequence)
}

// StoredEnv says what names mean in stored SQL.
func (x *execution) StoredEnv() *binder.Env { return x.session.state.StoredEnv(x.env.Catalog) }

// Optimize plans a stored query, whatever the session's settings.
func (x *execution) Optimize(bound *plan.Statement) (stats.Stamp, error) {
	statistics := x.session.db.stats
	stamp := statistics.Stamp(bound.Tables)
	rules := func(t *catalog.Table) (*plan.Rules, error) { return x.session.rulesForPlanning(x.env.Catalog, t) }
	return stamp, optimizer.Optimize(bound, optimizer.Env{Context: x.env.Context, Stats: statistics, Rules: rules})
}

// Checker returns the assertions that the transaction may have broken.
func (x *execution) Checker() *assertion.Checker { return x.session.upkeep.Checker }

// Rules returns what every write to a table obeys.
func (x *execution) Rules(t *catalog.Table) (*plan.Rules, error) {
	return x.session.rulesOf(x.env.Catalog, t)
}

// User returns who will see the statement's errors, also from inside a routine that has its owner's rights.
func (x *execution) User() catalog.ID { return x.session.state.Settings.User() }

// SkipPast moves an identity column's sequence past a value inserted by hand.
func (x *execution) SkipPast(sequence *catalog.Sequence, n int64) error {
	return x.session.state.Sequences.SkipPast(sequence, n)
}

// Deferred returns the checks that the transaction has put off.
func (x *execution) Deferred() *write.Deferred { return x.session.deferred }

// CallRoutine runs a function made by CREATE FUNCTION.
func (x *execution) CallRoutine(call *plan.RoutineCall, args []value.Value) (value.Value, error) {
	if x.writes != nil {
		if err := x.writes.CatchUp(); err != nil {
			return value.Value{}, err
		}
	}
	user := x.host.Scope.User
	if call.Routine.Invoker {
		user = x.host.Scope.UserUnder(x.env.Catalog, call.Author)
	}
	return x.session.routines.CallFunction(x.env.Context, x, call.Routine, user, args)
}

// Fire runs a trigger for one row.
func (x *execution) Fire(trigger *catalog.Trigger, row *write.TriggerRow) error {
	return x.session.routines.Fire(x.env.Context, x, trigger, row)
}

// View returns the snapshot that the statement reads.
func (x *execution) View() *table.Snapshot { return x.env.Snapshot }

// TablesInUse lists the tables that the statement reads or writes.
func (x *execution) TablesInUse() []*catalog.Table {
	tables := slices.Concat(x.plan.affected.Written, x.plan.affected.Consulted)
	if x.plan.Statement != nil {
		tables = append(tables, x.plan.Tables...)
	}
	return tables
}
