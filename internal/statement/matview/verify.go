package matview

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Verify returns XX001 if a view's rows in the snapshot of env are not those of its query. It
// writes nothing, and compares only what every right answer to the query has in common.
func Verify(env *exec.Env, t *catalog.Table) error {
	statement := write.NewStatement(env.Catalog, nil)
	return statement.Run(env, func() {
		v := newView(statement, t)
		root := v.bind(env.Host.(continuous.Host).StoredEnv()).Root
		open := findNondeterminism(root, v.strategy)
		if !v.steady || open.affectsCount(root) {
			return
		}
		var wanted, stored digest
		v.eachRow(env.Snapshot, func(_ []byte, values []value.Value, _ []byte) { wanted.add(values) })

		columns, row := make([]value.RowColumn, v.width), make([]value.Value, v.width)
		for i := range columns {
			columns[i] = value.RowColumn{Slot: t.Columns[i].Field, Kind: t.Columns[i].Type.Kind, Dest: i}
		}
		decoder := value.NewRowDecoder(columns)
		storage, _, err := env.Host.Table(t)
		eval.Check(err)
		var rows table.HeapCursor
		for rows.Open(env.Snapshot, storage, table.RowRange{}, table.Access{}); rows.Next(); {
			statement.Tick()
			decoder.Borrow(rows.Row(), row)
			stored.add(row)
		}
		if eval.Check(rows.Err()); stored.rows != wanted.rows || stored != wanted && !open.affectsRows(root) {
			eval.Raise(sqlerr.Corrupt("materialized view %q differs from its query: it has %d rows, and the query %d", t.Name, stored.rows, wanted.rows))
		}
	})
}

// digest stands for rows in any order.
type digest struct{ rows, sum uint64 }

func (d *digest) add(row []value.Value) {
	hash := uint64(len(row))
	for _, v := range row {
		hash = value.Hash(v, hash)
	}
	d.rows, d.sum = d.rows+1, d.sum+hash
}
