package write

import (
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/store/table"
)

// keysByRow is the input of a write that has plan.Write.KeysByRow. It checks the unique keys of each row before it reads the next.
type keysByRow struct {
	statement *Statement
	input     exec.Iterator
	settled   table.Savepoint
}

func (k *keysByRow) Open() {
	k.statement.env.Tx.SetSavepoint(&k.settled)
	k.input.Open()
}

func (k *keysByRow) Next() bool {
	// A savepoint for every row would keep the inserts from sharing their undo records.
	if s := k.statement; s.env.Tx.MayHaveDuplicatesSince(k.settled) {
		s.settleUnique(k.settled, s.deferred)
		s.env.Tx.SetSavepoint(&k.settled)
	}
	return k.input.Next()
}
