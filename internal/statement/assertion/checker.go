package assertion

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Host is what checking needs of the connection. It is the Host of the exec.Env.
type Host interface {
	write.Host
	continuous.Host
	Checker() *Checker
}

// Checker holds the constraints that one connection's transaction may have broken.
type Checker struct {
	control *transaction.Control
	within  write.Within

	pending map[identity]pendingTest // nil until the transaction has any
	// writing counts the running statements that have started others. Only the outermost
	// tests, so that a statement and its triggers keep a constraint together.
	writing int

	schema      *catalog.Snapshot
	constraints map[identity]*constraint // as they are in schema
}

// A pendingTest is what must be tested of one constraint, after the writes of the transaction. A rollback puts an earlier
// value back, so rows is only appended to.
type pendingTest struct {
	// Either the whole constraint must be tested, or only some rows of a check's table.
	whole   bool
	rows    []table.RowID
	storage catalog.ID // that rows lie in
	user    catalog.ID // the last writer

	untested   bool
	testedRows int
	// since is the oldest snapshot that the tests so far rely on, if tested.
	since  table.Timestamp
	tested bool
}

// maxPendingRows is where remembering rows gives way to testing them all.
const maxPendingRows = 1 << 16

// NewChecker returns the state of a connection that has written nothing.
func NewChecker(control *transaction.Control, within write.Within) *Checker {
	return &Checker{control: control, within: within}
}

func (k *Checker) constraint(env *exec.Env, id identity) *constraint {
	if k.schema != env.Catalog {
		k.schema, k.constraints = env.Catalog, make(map[identity]*constraint)
	}
	c, known := k.constraints[id]
	if !known {
		if c = find(env.Catalog, id); c != nil {
			c.prepare(env.Host.(Host).StoredEnv())
		}
		k.constraints[id] = c
	}
	return c
}

func (k *Checker) set(id identity, d pendingTest) {
	if k.pending == nil {
		k.pending = make(map[identity]pendingTest)
		forget := func() { k.pending = nil }
		k.control.Attach(table.Hook{Undo: forget, Committed: forget, Prepare: func(context.Context) error {
			// Last of all, so that nothing else waits while the locks are held.
			k.control.Attach(table.Hook{Prepare: k.commit})
			return nil
		}})
	}
	old, had := k.pending[id]
	k.pending[id] = d
	k.control.Attach(table.Hook{Undo: func() {
		if k.pending[id] = old; !had {
			delete(k.pending, id)
		}
	}})
}

// addPending notes that some rows of t may break a constraint, or with no rows that anything may.
func (k *Checker) addPending(id identity, user catalog.ID, t *catalog.Table, rows []table.RowID) {
	d := k.pending[id]
	d.user, d.untested = user, true
	if rows == nil || d.whole || d.rows != nil && d.storage != t.Storage || len(d.rows)+len(rows) > maxPendingRows && !id.notValid {
		d.whole, d.rows, d.testedRows = true, nil, 0
	} else {
		d.rows, d.storage = append(d.rows, rows...), t.Storage
	}
	k.set(id, d)
}

// MarkPending has a constraint tested in full when the running statement ends, as if it had written the constraint's tables.
func (k *Checker) MarkPending(r continuous.Dependent, user catalog.ID) {
	if id := identityOf(r); !id.notValid {
		k.addPending(id, user, nil, nil)
	}
}

// identities come in the one order in which every commit locks.
func (k *Checker) identities() []identity {
	return slices.SortedFunc(maps.Keys(k.pending), func(a, b identity) int {
		return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.condition, b.condition), cmp.Compare(a.twin, b.twin))
	})
}

// testImmediate tests what is new and not deferred. It raises.
func (k *Checker) testImmediate(env *exec.Env) {
	if k.pending == nil {
		return
	}
	latest := env.Tx.Latest(env.Context)
	defer latest.Release()
	for _, id := range k.identities() {
		d := k.pending[id]
		if !d.untested {
			continue
		}
		c := k.constraint(env, id)
		if c == nil || c.isDeferred(env.Host.(Host).Deferred()) {
			continue
		}
		if d.test(env, latest, c); d.whole || !d.tested {
			d.since = latest.Timestamp()
		}
		d.untested, d.tested, d.testedRows = false, true, len(d.rows)
		k.set(id, d)
	}
}

func (d *pendingTest) test(env *exec.Env, latest *table.Snapshot, c *constraint) {
	if d.whole || d.storage != c.table.Storage {
		c.testWhole(env, latest, d.user)
	} else {
		c.testRows(env, latest, d.user, d.rows[d.testedRows:])
	}
}

// TestImmediate follows SET CONSTRAINTS.
func (k *Checker) TestImmediate(ctx context.Context) error {
	return k.within(ctx, func(env *exec.Env) (err error) {
		defer eval.Catch(&err)
		k.testImmediate(env)
		return nil
	})
}

func (k *Checker) commit(ctx context.Context) error {
	tx, ids := k.control.Tx, k.identities()
	for _, id := range ids {
		// Writers of a check's own rows cannot break it for each other.
		mode := lock.Shared
		if slices.ContainsFunc(ids, func(other identity) bool { return other.object == id.object && k.pending[other].whole }) {
			mode = lock.Exclusive
		}
		key := lock.Key{Class: lock.Catalog, A: uint64(id.object), B: constraintsLock}
		if err := tx.Lock(ctx, key, mode, lock.Transaction, tx.LockTimeout); err != nil {
			return err
		}
	}
	return k.within(ctx, func(env *exec.Env) (err error) {
		defer eval.Catch(&err)
		for _, id := range ids {
			d := k.pending[id]
			if d.since != env.Snapshot.Timestamp() {
				d.testedRows = 0
			} else if !d.untested {
				continue
			}
			if c := k.constraint(env, id); c != nil {
				d.test(env, env.Snapshot, c)
			}
		}
		return nil
	})
}

// constraintsLock tells the lock on an object's constraints from the catalog's own, which are 0 or odd, and from a materialized view's.
const constraintsLock = 4
