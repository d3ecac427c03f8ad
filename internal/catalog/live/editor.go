package live

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Control is what an Editor needs of its connection's transaction.
type Control interface {
	table.Hooks
	// MarkAttempt notes the present place in the transaction, and UndoAttempt rolls back to it.
	MarkAttempt()
	UndoAttempt()
}

// Editor is one connection's view of the catalog, and its way to change it.
type Editor struct {
	shared  *Catalog
	tx      *table.Tx
	control Control

	base      *version
	view      *catalog.Snapshot             // base with temporary and changes laid over it
	temporary map[catalog.ID]catalog.Object // committed, but known to this connection alone
	changes   []change                      // of the running transaction
	// madeTemporary says that the connection has ever made a temporary object, of which its schema is the first.
	madeTemporary bool

	held []heldLock // by the running transaction
	seen *commit    // the last commit before the running DDL statement

	// A method value allocates, so these are made once, by the first Edit.
	changeHook, heldHook table.Hook
	onCommit             func(table.Timestamp)
}

func (e *Editor) makeHooks() {
	forget := func() { e.held = reusable(e.held) }
	e.heldHook = table.Hook{Undo: forget, Committed: forget}
	e.changeHook = table.Hook{Undo: e.undoChange, Prepare: e.prepare, Committed: e.committed}
	e.onCommit = e.publish
}

// reusable empties a list, and lets go of one that a large transaction has grown.
func reusable[T any](list []T) []T {
	if cap(list) > 16 {
		return nil
	}
	clear(list)
	return list[:0]
}

type change struct {
	id        catalog.ID
	object    catalog.Object // nil for a drop
	temporary bool

	// The editor's base and view just before the change.
	base *version
	view *catalog.Snapshot
}

// NewEditor returns the editor of a connection.
func (c *Catalog) NewEditor(tx *table.Tx, control Control) *Editor {
	return &Editor{shared: c, tx: tx, control: control}
}

// Snapshot returns the latest committed schema with the connection's own changes.
func (e *Editor) Snapshot() *catalog.Snapshot {
	if latest := e.shared.current.Load(); e.base != latest {
		e.base, e.view = latest, latest.snapshot
		for _, o := range e.temporary {
			e.view = e.view.Put(o)
		}
		for _, c := range e.changes {
			e.view = c.apply(e.view)
		}
	}
	return e.view
}

// Committed returns the latest committed schema, without the connection's own changes.
func (e *Editor) Committed() *catalog.Snapshot { return e.shared.Snapshot() }

// Since returns the commit that made the schema last returned by Snapshot. It is
// published just before that commit's rows become visible.
func (e *Editor) Since() table.Timestamp { return e.base.since }

// Changed reports whether the running transaction has changed the schema.
func (e *Editor) Changed() bool { return len(e.changes) > 0 }

// Changes counts the changes of the running transaction, for ChangedSince.
func (e *Editor) Changes() int { return len(e.changes) }

// ChangedSince lists, once each, the objects that were added, replaced or dropped after so many changes.
// It reuses the room of ids.
func (e *Editor) ChangedSince(changes int, ids []catalog.ID) []catalog.ID {
	ids = ids[:0]
	for _, c := range e.changes[changes:] {
		ids = append(ids, c.id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Temporary returns the connection's committed temporary objects.
func (e *Editor) Temporary() map[catalog.ID]catalog.Object { return e.temporary }

func (c change) apply(s *catalog.Snapshot) *catalog.Snapshot {
	if c.object == nil {
		return s.Remove(c.id)
	}
	return s.Put(c.object)
}

// NewID returns an id that nothing in the database has had.
func (e *Editor) NewID() (catalog.ID, error) {
	id, _, err := e.tx.Next(e.shared.store.Counter(idCounter), idSeries)
	return catalog.ID(id), err
}

// Put adds an object or replaces the one of its id. It locks the object and its new
// names, and holds on to its parent, its owner and grantees, and its dependencies.
// The caller has checked that the names are free, and may be restarted by Edit.
func (e *Editor) Put(ctx context.Context, o catalog.Object) error {
	h := o.Head()
	temporary := e.IsTemporary(o)
	if !temporary {
		old := e.view.Get(h.ID)
		if old != nil {
			if err := e.Lock(ctx, h.ID); err != nil {
				return err
			}
		}
		had := catalog.NamesOf(old)
		for _, name := range catalog.NamesOf(o) {
			if !slices.Contains(had, name) {
				if err := e.lock(ctx, nameKey(name), lock.Exclusive); err != nil {
					return err
				}
			}
		}
		if err := e.holdDependencies(ctx, o); err != nil {
			return err
		}
	}
	e.record(h.ID, o, temporary)
	return nil
}

// Remove drops an object. The caller has dealt with its children, dependents and storage.
func (e *Editor) Remove(ctx context.Context, o catalog.Object) error {
	id, temporary := o.Head().ID, e.IsTemporary(o)
	if !temporary {
		if err := e.Lock(ctx, id); err != nil {
			return err
		}
	}
	e.record(id, nil, temporary)
	return nil
}

// IsTemporary reports whether an object is, or lies in, the connection's temporary schema.
func (e *Editor) IsTemporary(o catalog.Object) bool {
	for ; o != nil; o = e.view.Get(o.Head().Parent) {
		if schema, ok := o.(*catalog.Schema); ok {
			return schema.Temporary
		} else if !e.madeTemporary {
			break
		}
	}
	return false
}

func (e *Editor) record(id catalog.ID, o catalog.Object, temporary bool) {
	e.madeTemporary = e.madeTemporary || temporary
	if len(e.changes) == 0 {
		e.control.Attach(e.changeHook)
	} else {
		e.control.Attach(table.Hook{Undo: e.changeHook.Undo})
	}
	c := change{id, o, temporary, e.base, e.view}
	e.changes = append(e.changes, c)
	e.view = c.apply(e.view)
}

func (e *Editor) undoChange() {
	last := len(e.changes) - 1
	c := e.changes[last]
	e.changes = slices.Delete(e.changes, last, last+1)
	if e.base == c.base {
		e.view = c.view
	} else {
		e.base = nil
		e.Snapshot()
	}
}

// prepare stores the last state of each changed object, and arranges to publish it.
func (e *Editor) prepare(ctx context.Context) error {
	tx := e.tx
	if err := tx.Lock(ctx, savingKey, lock.IntentShared, lock.Transaction, lock.Forever); err != nil {
		return err
	}
	if !slices.ContainsFunc(e.changes, func(c change) bool { return !c.temporary }) {
		return nil
	}
	if e.shared.saving.Load() {
		written := make(map[catalog.ID]bool)
		for _, c := range slices.Backward(e.changes) {
			if !c.temporary && !written[c.id] {
				written[c.id] = true
				if err := writeDefinition(ctx, e.shared.store, tx, c.id, c.object); err != nil {
					return err
				}
			}
		}
	}
	tx.OnCommit(e.onCommit)
	return nil
}

// publish runs in commit order, while the connection waits in Commit.
func (e *Editor) publish(at table.Timestamp) {
	latest := e.shared.current.Load()
	next := &version{snapshot: e.view, since: at, last: new(commit)}
	next.last.held = append(next.last.inline[:0], e.held...)
	if latest != e.base || len(e.temporary) > 0 || slices.ContainsFunc(e.changes, func(c change) bool { return c.temporary }) {
		next.snapshot = latest.snapshot
		for _, c := range e.changes {
			if !c.temporary {
				next.snapshot = c.apply(next.snapshot)
			}
		}
	}
	next.previous.Store(latest)
	latest.last.next.Store(next.last)
	e.shared.current.Store(next)
}

func (e *Editor) committed() {
	for _, c := range e.changes {
		switch {
		case !c.temporary:
		case c.object == nil:
			delete(e.temporary, c.id)
		case e.temporary == nil:
			e.temporary = map[catalog.ID]catalog.Object{c.id: c.object}
		default:
			e.temporary[c.id] = c.object
		}
	}
	e.changes = reusable(e.changes)
	e.shared.trimHistory()
	e.Snapshot()
}
