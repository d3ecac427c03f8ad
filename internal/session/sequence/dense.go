package sequence

import (
	"context"

	"modernc.org/mathutil"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// denseState is the one row of a dense sequence.
type denseState struct {
	n    int64
	used bool
}

const stateRow table.RowID = 1

func (s denseState) encode() []byte {
	return value.AppendRow(nil, []value.Value{value.NewInt(s.n), value.NewBool(s.used)})
}

func decodeState(row []byte) denseState {
	n, _ := value.RowInt(row, 0)
	used, _ := value.RowInt(row, 1)
	return denseState{n, used != 0}
}

func (d *Generator) createDense(ctx context.Context, s *catalog.Sequence, first denseState, temporary bool) error {
	t, err := d.Tx.CreateTable(table.ID(s.Counter), table.TableOptions{Temporary: temporary})
	if err == nil {
		_, err = d.Tx.Insert(ctx, t, first.encode(), true)
	}
	return err
}

func (d *Generator) nextDense(ctx context.Context, s *catalog.Sequence) (n int64, ok bool, err error) {
	err = d.changeDense(ctx, s, func(old denseState) denseState {
		n, ok = old.n, true
		if old.used {
			next, overflow := mathutil.AddOverflowInt64(old.n, s.Increment)
			switch {
			case !overflow && s.Min <= next && next <= s.Max:
				n = next
			case !s.Cycle:
				ok = false
			case s.Increment > 0:
				n = s.Min
			default:
				n = s.Max
			}
		}
		return denseState{n, true}
	})
	return n, ok, err
}

// changeDense locks and updates the row of a dense sequence. It treats the table as
// pessimistic, so that at any isolation level a draw waits its turn rather than fails.
func (d *Generator) changeDense(ctx context.Context, s *catalog.Sequence, change func(denseState) denseState) error {
	t := d.Store.Table(table.ID(s.Counter))
	if t == nil {
		return dropped(s)
	}
	view := d.Tx.Latest(ctx)
	defer view.Release()
	locked, err := d.Tx.LockRow(view, t, stateRow, table.LockUpdate, table.Wait, true)
	if err != nil {
		return err
	}
	return d.Tx.Update(ctx, t, stateRow, change(decodeState(locked.Data)).encode(), true)
}

func (d *Generator) readDense(ctx context.Context, s *catalog.Sequence) (denseState, error) {
	view := d.Tx.Latest(ctx)
	defer view.Release()
	t := d.Store.Table(table.ID(s.Counter))
	if t == nil {
		return denseState{}, dropped(s)
	}
	var cursor table.RowCursor
	row, found, err := cursor.Fetch(view, t, stateRow, table.Access{})
	if err == nil && !found {
		err = dropped(s)
	}
	if err != nil {
		return denseState{}, err
	}
	return decodeState(row.Data), nil
}
