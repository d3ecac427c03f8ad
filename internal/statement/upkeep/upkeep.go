// Package upkeep keeps materialized views and assertions in step with the statements that concern
// both: writes, and changes of the schema that empty, rewrite or redefine what they read.
package upkeep

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/assertion"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/matview"
)

// Keeper is what upkeep needs of a connection.
type Keeper struct {
	Session *session.State
	Checker *assertion.Checker
	Within  write.Within
}

// Follow has materialized views and assertions keep up with a statement's writes.
func Follow(writes *write.Statement) *matview.Maintainer {
	views := matview.Follow(writes)
	writes.Followers = []write.Follower{views, assertion.Follow(writes)}
	return views
}

// ChangeSchema runs a change of the schema. Then it brings up to date what reads the tables that were emptied or
// rewritten, and the views that were replaced.
func (k Keeper) ChangeSchema(d *ddl.Statement, node ast.Statement) error {
	return k.edit(d, func() error { return k.runDefinition(d, node) })
}

// edit is ChangeSchema for any change.
func (k Keeper) edit(d *ddl.Statement, change func() error) error {
	return d.Edit(func() error {
		before, mark := d.Schema(), d.Editor.Changes()
		if err := change(); err != nil {
			return err
		}
		var stale []continuous.Dependent
		for _, id := range d.Editor.ChangedSince(mark, make([]catalog.ID, 4)) {
			old, now := before.Get(id), d.Schema().Get(id)
			if err := k.admitNewChecks(d, old, now); err != nil {
				return err
			}
			if old == nil || now == nil {
				continue
			}
			if !hasOtherRows(old, now) {
				stale = appendMaintained(stale, before, readersOfWholeRows(d.Schema(), old, now))
				continue
			}
			if t, ok := now.(*catalog.Table); ok && t.IsMaintained() && t.Storage != before.Table(id).Storage {
				if err := matview.Reinstall(d, t); err != nil {
					return err
				}
				stale = append(stale, continuous.Dependent{Object: t})
			}
			stale = appendMaintained(stale, before, continuous.DependentsOf(d.Schema(), id))
		}
		if stale == nil {
			return nil
		}
		return k.recompute(d, stale)
	})
}

// runDefinition carries out a change of the schema, inside d.Edit.
func (k Keeper) runDefinition(d *ddl.Statement, node ast.Statement) (err error) {
	var view *catalog.Table
	var noData bool
	switch node := node.(type) {
	case *ast.CreateAssertion:
		return k.Checker.Create(d, node)
	case *ast.RefreshView:
		noData = node.NoData
		if view, err = matview.Find(d, node.Name); err == nil && view.IsMaintained() {
			err = matview.CheckOwners(d.Env(), []*catalog.Table{view})
		} else if err == nil {
			err = checkConcurrent(view, node)
		}
	case *ast.CreateIndex:
		// Building an index reads the rows, and may quote them in an error.
		if t, missing := d.FindTable(node.Table); missing == nil && d.Rights().Owns(t) {
			if err := matview.CheckOwners(d.Env(), []*catalog.Table{t}); err != nil {
				return err
			}
		}
		return d.Run(node)
	case *ast.CreateView:
		if !node.Materialized {
			return d.Run(node)
		}
		view, err = matview.Create(d, node)
		noData = node.NoData
	default:
		return d.Run(node)
	}
	if view == nil || err != nil {
		return err
	}
	if !view.IsMaintained() {
		return k.refresh(d, view, noData)
	}
	return k.recompute(d, []continuous.Dependent{{Object: view}})
}

// hasOtherRows reports whether a table, a view or what uses a domain may read differently under its new definition.
func hasOtherRows(old, now catalog.Object) bool {
	switch now := now.(type) {
	case *catalog.Table:
		old, existed := old.(*catalog.Table)
		return existed && (old.Storage != now.Storage || old.Persistence != now.Persistence || hasRetypedColumn(old, now))
	case *catalog.Type: // a cast to it runs its checks
		old, existed := old.(*catalog.Type)
		return existed && len(now.Checks) > len(old.Checks)
	case *catalog.View:
		old, existed := old.(*catalog.View)
		return existed && (old.Query.Text != now.Query.Text || !slices.Equal(old.Query.Dependencies(), now.Query.Dependencies()))
	}
	return false
}

func hasRetypedColumn(old, now *catalog.Table) bool {
	for i := range old.Columns {
		if at := now.Position(old.Columns[i].ID); at >= 0 && now.Columns[at].Type != old.Columns[i].Type {
			return true
		}
	}
	return false
}

// readersOfWholeRows lists what may read the whole row of a table or view whose columns have been added, dropped or renamed.
func readersOfWholeRows(schema *catalog.Snapshot, old, now catalog.Object) []continuous.Dependent {
	was, is := catalog.ColumnsOf(old), catalog.ColumnsOf(now)
	same := len(was) == len(is)
	for i := 0; same && i < len(is); i++ {
		same = was[i].Name == is[i].Name
	}
	if same {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(continuous.DependentsOf(schema, now.Head().ID)), func(r continuous.Dependent) bool {
		return !continuous.MayReadWholeRows(schema, r.Source())
	})
}

func (k Keeper) admitNewChecks(d *ddl.Statement, old, now catalog.Object) error {
	t, ok := now.(*catalog.Table)
	for i := 0; ok && i < len(t.Checks); i++ {
		if was, existed := old.(*catalog.Table); t.Checks[i].Subqueries && (!existed || !slices.Contains(was.Checks, t.Checks[i])) {
			if err := assertion.Admit(k.Session.StoredEnv(d.Schema()), continuous.Dependent{Object: t, Check: t.Checks[i]}); err != nil {
				return err
			}
		}
	}
	return nil
}

// recompute recomputes views and tests constraints in full, having stopped the writers of all that they read.
func (k Keeper) recompute(d *ddl.Statement, dependents []continuous.Dependent) error {
	for _, r := range dependents {
		err := d.StopWritersOf(append(r.Source().Dependencies(), catalog.Dependency{Object: r.Object.Head().ID}))
		if err == nil && r.View() != nil {
			if err = matview.Admit(k.Session.StoredEnv(d.Schema()), r.View()); err == nil {
				err = markUpToDate(d, r.View().ID)
			}
		} else if err == nil {
			err = assertion.Admit(k.Session.StoredEnv(d.Schema()), r)
		}
		if err != nil {
			return err
		}
	}
	return k.Within(d.Context, func(env *exec.Env) error {
		writes := write.NewStatement(env.Catalog, nil)
		views := Follow(writes)
		return writes.Run(env, func() {
			var affected write.AffectedTables
			for _, r := range dependents {
				if r.View() == nil {
					k.Checker.MarkPending(r, d.Scope.User)
					continue
				}
				view := env.Catalog.Table(r.View().ID)
				affected.Write(view)
				views.Recompute(view)
			}
			matview.Extend(env.Catalog, &affected)
			eval.Check(k.Session.LockAffected(d.Context, &affected))
		})
	})
}
