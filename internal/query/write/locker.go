package write

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// locker is the iterator of SELECT ... FOR UPDATE and FOR SHARE.
type locker struct {
	program *exec.Program
	input   exec.Iterator
	targets []lockTarget
	mode    table.RowLock
	wait    table.WaitPolicy
}

type lockTarget struct {
	target
	stored      *table.Table
	pessimistic bool
	changed     bool
}

var lockModes = [...]table.RowLock{
	ast.ForKeyShare: table.LockShareKey, ast.ForShare: table.LockShare,
	ast.ForNoKeyUpdate: table.LockUpdate, ast.ForUpdate: table.LockExclusive,
}

func newLocker(c *exec.Compiler, n *plan.LockRows) *locker {
	l := &locker{program: c.Program(), targets: make([]lockTarget, len(n.Targets)), mode: lockModes[n.Strength], wait: exec.WaitPolicy(n.Wait)}
	for i := range n.Targets {
		l.targets[i].target = newTarget(c, &n.Targets[i])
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
		l.targets[i].restore()
	}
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
		if eval.Check(err); row.Data == nil {
			return false
		}
		t.show(&row)
		t.changed = row.Status != table.Unchanged
	}
	for i := range l.targets {
		if t := &l.targets[i]; t.changed && !t.recheck.Holds() {
			return false
		}
	}
	return true
}
