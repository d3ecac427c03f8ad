package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// A doubt is a key that may have children and no parent. It names no row, so later
// writes cannot outdate it: whenever it is settled, the tables give the answer.
type doubt struct {
	link *link
	key  []value.Value
	// ofParent says that a parent gave the key up; otherwise a child took it. The key has that end's types.
	ofParent bool
}

// prober looks keys up in the latest state, whatever the isolation level.
type prober struct {
	env    *exec.Env
	host   Host
	prefix []byte
}

// holdParent reports whether a key in the parent's types has a row, which then keeps it until the transaction ends.
func (p *prober) holdParent(l *link, key []value.Value) bool {
	if l.parent.index == nil {
		eval.Raise(sqlerr.Corrupt("foreign key %q has no unique index in table %q", l.key.Name, l.parent.table.Name))
	}
	index, err := p.host.Index(l.parent.table, l.parent.index)
	eval.Check(err)
	p.prefix = l.parent.appendPrefix(p.prefix[:0], key)
	found, err := p.env.Tx.HoldParent(p.env.Context, index, p.prefix)
	eval.Check(err)
	return found
}

// children appends the rows that have a key in the child's types: at most limit, if that is positive.
func (p *prober) children(l *link, key []value.Value, limit int, ids []table.RowID) []table.RowID {
	if l.child.index == nil {
		stored, _, err := p.host.Table(l.child.table)
		eval.Check(err)
		ids, err = p.env.Tx.ChildrenByScan(p.env.Context, stored, func(row []byte) bool { return l.child.has(row, key) }, limit, ids)
		eval.Check(err)
		return ids
	}
	index, err := p.host.Index(l.child.table, l.child.index)
	eval.Check(err)
	p.prefix = l.child.appendPrefix(p.prefix[:0], key)
	ids, err = p.env.Tx.Children(p.env.Context, index, p.prefix, limit, ids)
	eval.Check(err)
	return ids
}

// isSatisfied reports whether a child may have the key.
func (p *prober) isSatisfied(l *link, key []value.Value) bool {
	if nulls := countNulls(key); nulls > 0 {
		return !l.key.MatchFull || nulls == len(key)
	}
	adopted, ok := l.parent.adopt(key)
	return ok && p.holdParent(l, adopted)
}

// isReferenced reports whether some child has a parent's key.
func (p *prober) isReferenced(l *link, key []value.Value) bool {
	adopted, ok := l.child.adopt(key)
	return ok && len(p.children(l, adopted, 1, nil)) > 0
}

func (p *prober) isBroken(d doubt) bool {
	if d.ofParent {
		return p.isReferenced(d.link, d.key) && !p.holdParent(d.link, d.key)
	}
	return !p.isSatisfied(d.link, d.key) && len(p.children(d.link, d.key, 1, nil)) > 0
}

// referenced follows up a child that was inserted or updated. Most find their parent at once, and leave nothing to remember.
func (s *Statement) referenced(l *link, before, after []byte) {
	l.child.decoder.Borrow(after, l.after)
	if (before == nil || !l.child.has(before, l.after)) && !s.isSatisfied(l, l.after) {
		s.doubts = append(s.doubts, doubt{link: l, key: keepKey(l.after)})
	}
	clear(l.after)
}

func (s *Statement) settleDoubts() {
	deferred, user := s.host.Deferred(), s.host.User()
	var later []doubt
	var asked *link
	var waits bool
	for _, d := range s.doubts {
		s.Tick()
		if l := d.link; l != asked {
			asked, waits = l, deferred.Defers(l.child.table, l.key.Name, l.key.Timing)
		}
		if waits {
			later = append(later, d)
		} else if s.isBroken(d) {
			eval.Raise(d.violation(s.viewer()))
		}
	}
	if later != nil {
		deferred.addDoubts(later, user)
	}
}

func (d doubt) violation(v viewer) error {
	l := d.link
	child, parent := l.child.table, l.parent.table
	var err *sqlerr.Error
	if d.ofParent {
		err = sqlerr.New(sqlerr.ForeignKeyViolation, "update or delete on table %q violates foreign key constraint %q on table %q", parent.Name, l.key.Name, child.Name)
		err.Detail = v.key(parent, l.parent.columns, d.key) + " is still referenced from table " + quoted(child.Name) + "."
	} else {
		err = sqlerr.New(sqlerr.ForeignKeyViolation, "insert or update on table %q violates foreign key constraint %q", child.Name, l.key.Name)
		err.Detail = v.key(child, l.child.columns, d.key) + " is not present in table " + quoted(parent.Name) + "."
		if countNulls(d.key) > 0 {
			err.Detail = "MATCH FULL does not allow mixing of null and nonnull key values."
		}
	}
	return blame(err, l.key.Name, child, l.child.columns)
}

// validate looks for the parent of every row of the child.
func (p *prober) validate(l *link, user catalog.ID) {
	stored, _, err := p.host.Table(l.child.table)
	eval.Check(err)
	var rows table.HeapCursor
	for rows.Open(p.env.Snapshot, stored, table.RowRange{}, table.Access{}); rows.Next(); {
		if l.child.decoder.Borrow(rows.Row(), l.after); !p.isSatisfied(l, l.after) {
			eval.Raise(doubt{link: l, key: l.after}.violation(viewerOf(p.env, user)))
		}
	}
	eval.Check(rows.Err())
}
