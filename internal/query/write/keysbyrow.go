package write

import (
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/store/table"
)

// keysByRow is the input of a write that has plan.Write.KeysByRow. It checks the unique keys of each row before it reads the next.
type keysByRow struct {
	statement *Statement
	input     exec.Iterator
	rowStart  table.Savepoint
}

func (k *keysByRow) Open() {
	k.statement.env.Tx.SetSavepoint(&k.rowStart)
	k.input.Open()
}

func (k *keysByRow) Next() bool {
	s := k.statement
	s.settleUnique(k.rowStart, s.deferred)
	s.env.Tx.SetSavepoint(&k.rowStart)
	return k.input.Next()
}
