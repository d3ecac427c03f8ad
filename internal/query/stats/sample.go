package stats

import (
	"context"
	"math/rand/v2"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	sampleRows     = 3000
	neighbourPairs = 300
)

// sampler reads one column.
type sampler struct {
	snapshot *table.Snapshot
	stored   *table.Table
	column   *catalog.Column
	cursor   table.RowCursor
}

// measure samples a column of a table of so many rows. It sees uncommitted rows too,
// as the row count does: a transaction that loads a table often goes on to query it.
func measure(store *table.Store, stored *table.Table, column *catalog.Column, rows int64) (*Column, error) {
	tx := store.NewTx()
	defer tx.Close()
	tx.Begin(table.TxOptions{Isolation: table.ReadUncommitted})
	s := sampler{snapshot: tx.Snapshot(context.Background()), stored: stored, column: column}
	defer s.snapshot.Release()

	values := make([]value.Value, 0, min(rows, sampleRows))
	err := stored.Sample(s.snapshot, sampleRows, func(row []byte) { values = append(values, s.valueIn(row)) })
	changes := 1.0
	if err == nil && rows > sampleRows {
		changes, err = s.changeShare()
	}
	if err != nil {
		return nil, err
	}
	return summarize(values, float64(rows), float64(rows)*changes), nil
}

func (s *sampler) valueIn(row []byte) value.Value {
	v, presence := value.BorrowRowValue(row, s.column.Field, s.column.Type.Kind)
	if presence == value.Missing {
		v = s.column.Missing
	}
	return abridged(v).Clone()
}

// changeShare returns the share of rows whose value is not that of the row before,
// which bounds the distinct values. A sample spread over the table cannot see repeats
// that lie side by side, as the lines of one order do.
func (s *sampler) changeShare() (float64, error) {
	random := rand.New(rand.NewPCG(uint64(s.stored.ID()), 0))
	pairs, changes := 1.0, 1.0
	for range neighbourPairs {
		id := table.RowID(1 + random.Uint64N(uint64(s.stored.Span().To)))
		var pair []value.Value
		for _, id := range [...]table.RowID{id, id + 1} {
			row, found, err := s.cursor.Fetch(s.snapshot, s.stored, id, table.Access{})
			if err != nil {
				return 0, err
			}
			if found {
				pair = append(pair, s.valueIn(row.Data))
			}
		}
		if len(pair) == 2 {
			if pairs++; !value.Equal(pair[0], pair[1]) {
				changes++
			}
		}
	}
	return changes / pairs, nil
}
