package session

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// A statement is planned for the latest schema, but from REPEATABLE READ up it reads an older snapshot. A constraint
// that is newer than the snapshot was tested on the latest rows only, so it may not hold of the rows that the statement sees.

// SchemaForSnapshot returns nil if a plan made for schema is right for the transaction's snapshot. Otherwise it
// returns the schema without the constraints that the plan's tables may break there, for which a query can be
// planned again. A statement with effects needs its constraints, so if it may rely on one it fails with 40001.
func (s *State) SchemaForSnapshot(schema *catalog.Snapshot, p *plan.Statement, effects bool) (relaxed *catalog.Snapshot, err error) {
	tx := s.Control.Tx
	at, kept := tx.KeptSnapshot()
	redefined := s.Editor.Since() > at || s.Editor.Changed()
	repeats := !effects && tx.MayRepeatKeys()
	if !kept || !redefined && !repeats {
		return nil, nil
	}
	past := s.Editor.At(at)
	plan.WalkNodes(p.Root, func(n plan.Node) {
		scan, ok := n.(*plan.Scan)
		if !ok || past.Table(scan.Table.ID) == nil || schema.IsPessimistic(scan.Table) && !tx.Options().ReadOnly {
			return
		}
		current := cmp.Or(relaxed, schema)
		t := current.Table(scan.Table.ID)
		weaker := withoutNewConstraints(t, past.Table(t.ID), repeats && scan.Ordered && !mayGroupByKey(p.Root))
		copiesDomain := effects && readsStricterDomain(scan, schema, past)
		if stored := s.Store.Table(table.ID(t.Storage)); weaker == nil && !copiesDomain || stored == nil || !tx.MaySeeOldRows(stored) {
			return
		}
		switch {
		case !effects:
			relaxed = current.Put(weaker)
		case copiesDomain || mayRelyOnConstraints(p.Root):
			err = NewerConstraintError()
		}
	})
	return relaxed, err
}

// NewerConstraintError is the error of a statement that needs a constraint to hold in a snapshot from before it.
func NewerConstraintError() error {
	err := sqlerr.New(sqlerr.SerializationFailure, "could not serialize access: the statement relies on a constraint that was added after this transaction's snapshot")
	return sqlerr.Hinted(err, "retry the transaction")
}

// withoutNewConstraints returns t without the NOT NULL and unique constraints that past lacks, or nil if it has none
// of them. With keysRepeat it also takes every unique key as deferrable, and so as one that may not hold just now.
func withoutNewConstraints(t, past *catalog.Table, keysRepeat bool) (weaker *catalog.Table) {
	edit := func() *catalog.Table {
		if weaker == nil {
			weaker = t.Copy().(*catalog.Table)
		}
		return weaker
	}
	for i, c := range t.Columns {
		if !c.NotNull {
			continue
		}
		if position := past.Position(c.ID); position >= 0 && !past.Columns[position].NotNull || position < 0 && c.Missing.IsNull() {
			edit().Columns[i].NotNull = false
		}
	}
	for i, index := range t.Indexes {
		isOld := func(old *catalog.Index) bool {
			return old.ID == index.ID && old.Unique && (index.Origin != catalog.PrimaryKey || old.Origin == catalog.PrimaryKey)
		}
		switch changed := *index; {
		case !index.Unique:
		case !slices.ContainsFunc(past.Indexes, isOld):
			changed.Unique, changed.Origin = false, catalog.CreateIndex
			edit().Indexes[i] = &changed
		case keysRepeat && index.Timing == catalog.NotDeferrable:
			changed.Timing = catalog.InitiallyImmediate
			edit().Indexes[i] = &changed
		}
	}
	return weaker
}

// readsStricterDomain reports whether a scan reads a column whose domain has gained a constraint
// since past. A value that is copied to another column of the domain is not tested again.
func readsStricterDomain(scan *plan.Scan, schema, past *catalog.Snapshot) bool {
	for i, slot := range scan.Columns {
		user := scan.Table.Columns[i].Type.User
		if slot == plan.NoSlot || user == nil {
			continue
		}
		now, _ := schema.Get(catalog.ID(user.ID)).(*catalog.Type)
		then, _ := past.Get(catalog.ID(user.ID)).(*catalog.Type)
		if now != nil && then != nil && (now.NotNull && !then.NotNull ||
			slices.ContainsFunc(now.Checks, func(check *catalog.Check) bool { return !slices.Contains(then.Checks, check) })) {
			return true
		}
	}
	return false
}

// mayRelyOnConstraints reports whether a plan has a part that NOT NULL or a unique key may have
// justified: an anti join for NOT IN, the order of an index, or columns that are not grouped by.
func mayRelyOnConstraints(root plan.Node) (relies bool) {
	plan.WalkNodes(root, func(n plan.Node) {
		switch n := n.(type) {
		case *plan.Join:
			relies = relies || n.Kind == plan.AntiJoin || n.Kind == plan.RightAntiJoin
		case *plan.Scan:
			relies = relies || n.Ordered
		}
	})
	return relies || mayGroupByKey(root)
}

// mayGroupByKey reports whether a plan may show columns that it does not group by, because it groups by their table's primary key.
func mayGroupByKey(root plan.Node) (found bool) {
	plan.WalkNodes(root, func(n plan.Node) {
		aggregate, ok := n.(*plan.Aggregate)
		found = found || ok && len(aggregate.Keys) > 1
	})
	return found
}
