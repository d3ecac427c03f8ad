package live

import (
	"context"
	"errors"
	"hash/maphash"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// errStale says that a statement decided on a schema that another transaction has since changed.
var errStale = errors.New("the schema changed during the statement")

// Edit runs a statement that changes the schema. The statement reads Snapshot and locks
// as it goes; if something that it locks turns out to have changed since it began, it is
// undone and run again.
func (e *Editor) Edit(statement func() error) error {
	if e.seen != nil {
		return statement()
	}
	if e.onCommit == nil {
		e.makeHooks()
	}
	defer func() { e.seen = nil }()
	for e.control.MarkAttempt(); ; e.control.UndoAttempt() {
		e.Snapshot()
		e.seen = e.base.last
		if err := statement(); !errors.Is(err, errStale) {
			return err
		}
	}
}

// Lock keeps others from changing an object, or building on it, until the transaction
// ends. Once it returns, the statement's view of the object and of what depends on it or
// lies in it is current. Put and Remove call it; call it first to do long work safely.
func (e *Editor) Lock(ctx context.Context, id catalog.ID) error {
	return e.lock(ctx, objectKey(id), lock.Exclusive)
}

// Hold keeps others from changing an object until the transaction ends.
func (e *Editor) Hold(ctx context.Context, id catalog.ID) error {
	if id == catalog.NoID {
		return nil
	}
	return e.lock(ctx, objectKey(id), lock.IntentShared)
}

// holdDependencies keeps others from changing the parent, owner, grantors, grantees and dependencies of o.
func (e *Editor) holdDependencies(ctx context.Context, o catalog.Object) error {
	h := o.Head()
	ids := []catalog.ID{h.Parent}
	// The administrator and PUBLIC cannot be dropped, and holding them would stall a change of password.
	addRole := func(id catalog.ID) {
		if id != catalog.Administrator && id != catalog.Public {
			ids = append(ids, id)
		}
	}
	addRole(h.Owner)
	for _, grant := range h.Grants {
		addRole(grant.Grantee)
		addRole(grant.Grantor)
	}
	for _, used := range o.Dependencies() {
		ids = append(ids, used.Object)
	}
	for _, id := range ids {
		if err := e.Hold(ctx, id); err != nil {
			return err
		}
	}
	return nil
}

func (e *Editor) lock(ctx context.Context, key lock.Key, mode lock.Mode) error {
	tx := e.tx
	if err := tx.Lock(ctx, key, mode, lock.Savepoint, tx.LockTimeout); err != nil {
		return err
	}
	wanted := heldLock(key.A^key.B) << 1
	if mode == lock.Exclusive {
		wanted |= heldExclusively
	}
	for c := e.seen.next.Load(); c != nil; c = c.next.Load() {
		if slices.ContainsFunc(c.held, wanted.conflictsWith) {
			return errStale
		}
	}
	if len(e.held) == 0 {
		e.control.Attach(e.heldHook)
	}
	// A statement tends to repeat its latest locks. Other repeats only take room.
	if !slices.Contains(e.held[max(len(e.held)-8, 0):], wanted) {
		e.held = append(e.held, wanted)
	}
	return nil
}

// heldLock is a digest of a lock's key, and in its lowest bit the mode. Keys that collide only restart a statement.
type heldLock uint64

const heldExclusively heldLock = 1

func (l heldLock) conflictsWith(other heldLock) bool {
	return l>>1 == other>>1 && (l|other)&heldExclusively != 0
}

func objectKey(id catalog.ID) lock.Key { return lock.Key{Class: lock.Catalog, A: uint64(id)} }

var nameSeed = maphash.MakeSeed()

// nameKey has an odd B, unlike any objectKey. Names that collide, or differ only in case, wait for each other.
func nameKey(name catalog.Name) lock.Key {
	name.Spelled = ""
	return lock.Key{Class: lock.Catalog, A: uint64(name.Parent), B: maphash.Comparable(nameSeed, name) | 1}
}
