package write

import (
	"math/bits"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// A keyCheck is a pending check of a foreign key, for one key that may have children and no parent.
// Later writes cannot outdate it: whenever it is made, the tables give the answer.
type keyCheck struct {
	reference *foreignKey
	key       []value.Value
	// ofParent says that a parent gave the key up; otherwise a child took it. The key has that end's types.
	ofParent bool
	// rows, if it has any, stands in place of key for the keys that those children have when the check is made.
	rows rowBlock
}

// maxKeptKeys is how many pending checks a statement has before it remembers children by their ids.
const maxKeptKeys = 4096

// A rowBlock is some of the 64 rows from first on.
type rowBlock struct {
	first table.RowID
	bits  uint64
}

// prober looks keys up in the latest state, whatever the isolation level.
type prober struct {
	env    *exec.Env
	host   Host
	prefix []byte
}

// holdParent reports whether a key in the parent's types has a row, which then keeps it until the transaction ends.
func (p *prober) holdParent(fk *foreignKey, key []value.Value) bool {
	if fk.parent.index == nil {
		eval.Raise(sqlerr.Corrupt("foreign key %q has no unique index in table %q", fk.key.Name, fk.parent.table.Name))
	}
	index, err := p.host.Index(fk.parent.table, fk.parent.index)
	eval.Check(err)
	p.prefix = fk.parent.appendPrefix(p.prefix[:0], key)
	found, err := p.env.Tx.HoldParent(p.env.Context, index, p.prefix)
	eval.Check(err)
	return found
}

// children appends the rows that have a key in the child's types: at most limit, if that is positive.
func (p *prober) children(fk *foreignKey, key []value.Value, limit int, ids []table.RowID) []table.RowID {
	if fk.child.index == nil {
		stored, _, err := p.host.Table(fk.child.table)
		eval.Check(err)
		ids, err = p.env.Tx.ChildrenByScan(p.env.Context, stored, func(row []byte) bool { return fk.child.has(row, key) }, limit, ids)
		eval.Check(err)
		return ids
	}
	index, err := p.host.Index(fk.child.table, fk.child.index)
	eval.Check(err)
	p.prefix = fk.child.appendPrefix(p.prefix[:0], key)
	ids, err = p.env.Tx.Children(p.env.Context, index, p.prefix, limit, ids)
	eval.Check(err)
	return ids
}

// isSatisfied reports whether a child may have the key.
func (p *prober) isSatisfied(fk *foreignKey, key []value.Value) bool {
	if nulls := countNulls(key); nulls > 0 {
		return !fk.key.MatchFull || nulls == len(key)
	}
	adopted, ok := fk.parent.adopt(key)
	return ok && p.holdParent(fk, adopted)
}

// isReferenced reports whether some child has a parent's key.
func (p *prober) isReferenced(fk *foreignKey, key []value.Value) bool {
	adopted, ok := fk.child.adopt(key)
	return ok && len(p.children(fk, adopted, 1, nil)) > 0
}

func (p *prober) isBroken(d keyCheck) bool {
	if d.ofParent {
		return p.isReferenced(d.reference, d.key) && !p.holdParent(d.reference, d.key)
	}
	return !p.isSatisfied(d.reference, d.key) && len(p.children(d.reference, d.key, 1, nil)) > 0
}

// findViolation makes a check, and returns the key that fails it, if one does.
func (p *prober) findViolation(d keyCheck) (_ keyCheck, found bool) {
	if d.rows.bits == 0 {
		return d, p.isBroken(d)
	}
	fk := d.reference
	stored, _, err := p.host.Table(fk.child.table)
	eval.Check(err)
	if p.env.Context.Err() != nil {
		eval.Raise(sqlerr.Canceled(p.env.Context))
	}
	latest := p.env.Tx.Latest(p.env.Context)
	defer latest.Release()
	var cursor table.RowCursor
	d.key = make([]value.Value, len(fk.key.Columns))
	for left := d.rows.bits; left != 0; left &= left - 1 {
		row, exists, err := cursor.Fetch(latest, stored, d.rows.first+table.RowID(bits.TrailingZeros64(left)), table.Access{})
		if eval.Check(err); !exists {
			continue
		}
		if fk.child.decoder.Borrow(row.Data, d.key); !p.isSatisfied(fk, d.key) {
			return d, true
		}
	}
	return d, false
}

// childWritten checks a child that was inserted or updated. Most find their parent at once, and leave no pending check.
func (s *Statement) childWritten(fk *foreignKey, id table.RowID, before, after []byte) {
	fk.child.decoder.Borrow(after, fk.after)
	if (before == nil || !fk.child.has(before, fk.after)) && !s.isSatisfied(fk, fk.after) {
		if len(s.keyChecks) < maxKeptKeys {
			s.keyChecks = append(s.keyChecks, keyCheck{reference: fk, key: keepKey(fk.after)})
		} else {
			s.checkRowLater(fk, id)
		}
	}
	clear(fk.after)
}

// checkRowLater adds a child to the foreign key's last block of rows, or to a new one.
func (s *Statement) checkRowLater(fk *foreignKey, id table.RowID) {
	first := id - id%64
	if last := &s.keyChecks[min(fk.lastBlock, len(s.keyChecks)-1)]; last.reference == fk && last.rows.bits != 0 && last.rows.first == first {
		last.rows.bits |= 1 << (id % 64)
		return
	}
	fk.lastBlock = len(s.keyChecks)
	s.keyChecks = append(s.keyChecks, keyCheck{reference: fk, rows: rowBlock{first, 1 << (id % 64)}})
}

func (s *Statement) checkForeignKeys() {
	deferred, user := s.host.Deferred(), s.host.User()
	var later []keyCheck
	var asked *foreignKey
	var waits bool
	for _, d := range s.keyChecks {
		s.Tick()
		if fk := d.reference; fk != asked {
			asked, waits = fk, deferred.Defers(fk.child.table, fk.key.Name, fk.key.Timing)
		}
		if waits {
			later = append(later, d)
		} else if broken, found := s.findViolation(d); found {
			eval.Raise(broken.violation(s.detailFormatter()))
		}
	}
	if later != nil {
		deferred.addKeyChecks(later, user)
	}
}

func (d keyCheck) violation(v detailFormatter) error {
	fk := d.reference
	child, parent := fk.child.table, fk.parent.table
	var err *sqlerr.Error
	if d.ofParent {
		err = sqlerr.New(sqlerr.ForeignKeyViolation, "update or delete on table %q violates foreign key constraint %q on table %q", parent.Name, fk.key.Name, child.Name)
		err.Detail = v.key(parent, fk.parent.columns, d.key) + " is still referenced from table " + quoted(child.Name) + "."
	} else {
		err = sqlerr.New(sqlerr.ForeignKeyViolation, "insert or update on table %q violates foreign key constraint %q", child.Name, fk.key.Name)
		err.Detail = v.key(child, fk.child.columns, d.key) + " is not present in table " + quoted(parent.Name) + "."
		if countNulls(d.key) > 0 {
			err.Detail = "MATCH FULL does not allow mixing of null and nonnull key values."
		}
	}
	return nameObjects(err, fk.key.Name, v.schema, child, fk.child.columns)
}

// validate looks for the parent of every row of the child.
func (p *prober) validate(fk *foreignKey, user catalog.ID) {
	stored, _, err := p.host.Table(fk.child.table)
	eval.Check(err)
	var rows table.HeapCursor
	for rows.Open(p.env.Snapshot, stored, table.RowRange{}, table.Access{}); rows.Next(); {
		if fk.child.decoder.Borrow(rows.Row(), fk.after); !p.isSatisfied(fk, fk.after) {
			eval.Raise(keyCheck{reference: fk, key: fk.after}.violation(newDetailFormatter(p.env, user)))
		}
	}
	eval.Check(rows.Err())
}
