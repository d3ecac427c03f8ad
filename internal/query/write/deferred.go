package write

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Deferred holds the checks that one connection's transaction has put off, and what SET CONSTRAINTS has said.
type Deferred struct {
	hooks  table.Hooks
	within Within
	deferrals
}

// Within calls work in an environment of the connection's present schema and the latest rows, outside any statement.
type Within func(ctx context.Context, work func(*exec.Env) error) error

// deferrals is a value that a rollback puts back whole, so its slices are only appended to.
type deferrals struct {
	modes
	attached  bool // the transaction has the hook that checks at commit
	keyChecks []keyCheckBatch
	unique    []catalog.ID // the tables in which a key may be repeated
}

// keyCheckBatch is the checks of foreign keys that one statement put off.
type keyCheckBatch struct {
	keyChecks []keyCheck
	user      catalog.ID
}

// NewDeferred returns the state of a connection that has put nothing off.
func NewDeferred(hooks table.Hooks, within Within) *Deferred {
	return &Deferred{hooks: hooks, within: within}
}

// save comes before each change.
func (d *Deferred) save() {
	saved := d.deferrals
	hook := table.Hook{Undo: func() { d.deferrals = saved }}
	if !d.attached {
		d.attached = true
		hook.Prepare = func(ctx context.Context) error { return d.settle(ctx, true) }
		hook.Committed = hook.Undo
	}
	d.hooks.Attach(hook)
}

func (d *Deferred) addKeyChecks(keyChecks []keyCheck, user catalog.ID) {
	d.save()
	d.keyChecks = append(d.keyChecks, keyCheckBatch{keyChecks, user})
}

func (d *Deferred) addUnique(t catalog.ID) {
	if !slices.Contains(d.unique, t) {
		d.save()
		d.unique = append(d.unique, t)
	}
}

// Set carries out SET CONSTRAINTS, and checks the keys that it makes immediate.
func (d *Deferred) Set(ctx context.Context, stmt *ast.SetConstraints, schema *catalog.Snapshot, path catalog.Path) error {
	d.save()
	if err := d.set(stmt, schema, path); err != nil || stmt.Deferred {
		return err
	}
	return d.settle(ctx, false)
}

// settle runs the checks that are no longer deferred: at commit, all.
func (d *Deferred) settle(ctx context.Context, commit bool) error {
	if d.keyChecks == nil && d.unique == nil {
		return nil
	}
	return d.within(ctx, func(env *exec.Env) (err error) {
		defer eval.Catch(&err)
		if commit {
			env.Tx.StartCommit()
		}
		p := &prober{env: env, host: env.Host.(Host)}
		d.settleUnique(p, commit)
		d.checkForeignKeys(p, commit)
		return nil
	})
}

func (d *Deferred) settleUnique(p *prober, commit bool) {
	find := func(id table.IndexID) (*catalog.Table, *catalog.Index) {
		for _, owner := range d.unique {
			if t := p.env.Catalog.Table(owner); t != nil {
				if index := p.findIndex(t, id); index != nil {
					return t, index
				}
			}
		}
		return nil, nil
	}
	duplicate, err := p.env.Tx.Settle(p.env.Context, table.Savepoint{}, func(id table.IndexID) bool {
		t, index := find(id)
		return index == nil || !commit && d.Defers(t, index.Name, index.Timing)
	})
	if eval.Check(err); duplicate != nil {
		t, index := find(duplicate.Index)
		eval.Raise(uniqueViolation(newDetailFormatter(p.env, p.host.User()), t, index, duplicate.Row))
	}
}

func (d *Deferred) checkForeignKeys(p *prober, commit bool) {
	var remaining []keyCheckBatch
	current, waits, validated := make(map[*foreignKey]*foreignKey), make(map[*foreignKey]bool), make(map[*catalog.ForeignKey]bool)
	for _, batch := range d.keyChecks {
		if p.env.Context.Err() != nil {
			eval.Raise(sqlerr.Canceled(p.env.Context))
		}
		var later []keyCheck
		for _, old := range batch.keyChecks {
			fk, known := current[old.reference]
			if !known {
				fk = old.reference.in(p.env.Catalog)
				current[old.reference] = fk
				waits[fk] = fk != nil && !commit && d.Defers(fk.child.table, fk.key.Name, fk.key.Timing)
			}
			switch {
			case fk == nil || validated[fk.key]:
			case waits[fk]:
				later = append(later, old)
			case fk.child.table.Storage != old.reference.child.table.Storage || fk.parent.table.Storage != old.reference.parent.table.Storage:
				// A rewrite may have changed the keys and their types.
				p.validate(fk, batch.user)
				validated[fk.key] = true
			default:
				old.reference = fk
				if broken, found := p.findViolation(old); found {
					eval.Raise(broken.violation(newDetailFormatter(p.env, batch.user)))
				}
			}
		}
		if later != nil {
			remaining = append(remaining, keyCheckBatch{later, batch.user})
		}
	}
	d.keyChecks = remaining
}

// in returns the same foreign key in a later schema, where it may have another name, or nil if it was dropped.
func (fk *foreignKey) in(schema *catalog.Snapshot) *foreignKey {
	child := schema.Table(fk.child.table.ID)
	if child == nil {
		return nil
	}
	var found *catalog.ForeignKey
	for _, key := range child.ForeignKeys {
		if key.Parent == fk.key.Parent && slices.Equal(key.Columns, fk.key.Columns) && slices.Equal(key.ParentColumns, fk.key.ParentColumns) &&
			(found == nil || key.Name == fk.key.Name) {
			found = key
		}
	}
	if found == nil {
		return nil
	}
	return resolveForeignKey(schema, child, found)
}
