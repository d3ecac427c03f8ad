package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// locker is the iterator of SELECT ... FOR UPDATE and FOR SHARE.
type locker struct {
	program *exec.Program
	input   exec.Iterator
	targets []lockTarget
	mode    table.RowLock
	wait    table.WaitPolicy
	// before is a copy of the frame as the input left it, if a row has turned out to be changed.
	before []value.Value
}

type lockTarget struct {
	target
	stored      *table.Table
	pessimistic bool
	changed     bool
	deleted     bool
	side        []plan.Slot
	rejoins     []rejoin
}

var lockModes = [...]table.RowLock{
	ast.ForKeyShare: table.LockShareKey, ast.ForShare: table.LockShare,
	ast.ForNoKeyUpdate: table.LockUpdate, ast.ForUpdate: table.LockExclusive,
}

func newLocker(c *exec.Compiler, n *plan.LockRows) *locker {
	l := &locker{program: c.Program(), targets: make([]lockTarget, len(n.Targets)), mode: lockModes[n.Strength], wait: exec.WaitPolicy(n.Wait)}
	for i := range n.Targets {
		l.targets[i].target = newTarget(c, &n.Targets[i])
		l.targets[i].rejoins = compileRejoins(c, n.Targets[i].Rejoins)
		l.targets[i].side = n.Targets[i].Side
	}
	for i := range n.Targets {
		l.targets[i].slotRow = newSlotRow(c, n.Targets[i].Table, n.Targets[i].Old)
	}
	l.input = c.Node(n.Input)
	c.AtStart(func() {
		for i := range l.targets {
			t := &l.targets[i]
			var err error
			t.stored, t.pessimistic, err = l.program.Env().Host.Table(t.table)
			eval.Check(err)
		}
	})
	c.AtClose(func() {
		l.before = nil
		for i := range l.targets {
			l.targets[i].stored, l.targets[i].displaced = nil, nil
		}
	})
	return l
}

func (l *locker) Open() {
	l.restore()
	l.input.Open()
}

func (l *locker) Next() bool {
	for l.restore(); l.input.Next(); l.restore() {
		if l.lock() {
			return true
		}
	}
	return false
}

func (l *locker) restore() {
	for i := range l.targets {
		t := &l.targets[i]
		if t.restore(); l.before == nil {
			continue
		}
		putBack(t.frame, l.before, t.side)
		for _, r := range t.rejoins {
			putBack(t.frame, l.before, r.To)
			putBack(t.frame, l.before, r.Side)
		}
	}
	l.before = nil
}

// lock locks the input's row in each table, and reports whether it still counts.
func (l *locker) lock() bool {
	env := l.program.Env()
	for i := range l.targets {
		t := &l.targets[i]
		if t.changed = false; t.rowID.IsNull() {
			continue
		}
		row, err := env.Tx.LockRow(env.Snapshot, t.stored, table.RowID(t.rowID.Int()), l.mode, l.wait, t.pessimistic)
		if l.wait == table.NoWait && sqlerr.Is(err, sqlerr.LockNotAvailable) {
			refusal := sqlerr.New(sqlerr.LockNotAvailable, "could not obtain lock on row in table %q", t.table.Name)
			refusal.Table, err = t.table.Name, refusal
		}
		eval.Check(err)
		if t.deleted = row.Status == table.Deleted && t.side != nil; row.Data == nil && !t.deleted {
			return false
		}
		if t.changed = row.Status != table.Unchanged; t.changed && l.before == nil {
			l.before = slices.Clone(t.frame)
		}
		if t.deleted {
			setNull(t.frame, t.side)
		} else {
			t.show(&row)
		}
	}
	for i := range l.targets {
		// An earlier target's rejoins may have made this one NULL.
		t := &l.targets[i]
		for j := 0; t.changed && (t.deleted || !t.rowID.IsNull()) && j < len(t.rejoins); j++ {
			if !t.rejoins[j].apply(t.frame, l.before) {
				return false
			}
		}
	}
	for i := range l.targets {
		if t := &l.targets[i]; t.changed && !t.recheck.Holds() {
			return false
		}
	}
	return true
}
