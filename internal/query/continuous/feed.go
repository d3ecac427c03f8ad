package continuous

import (
	"math"
	"math/bits"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Feed is stored rows of one table, for a query to read in place of that table.
type Feed struct{ Rows []FedRow }

// FedRow is a row that was added to its table, or Removed from it. Its Data never changes.
type FedRow struct {
	ID      table.RowID
	Data    []byte
	Removed bool
}

// Magnitude grades the number of rows. A plan made for one magnitude suits any feed of it.
func (f *Feed) Magnitude() int { return bits.Len(uint(len(f.Rows))) / 4 }

// Replace makes a bound query read the feed instead of a scan outside its subqueries, which
// must not read the row's version. It returns a slot that says whether the row was removed.
func (f *Feed) Replace(bound *plan.Statement, scan *plan.Scan) (removed plan.Slot) {
	removed = bound.Slots.Add(plan.SlotInfo{Name: "removed", Type: value.TypeOf(value.Bool)})
	id := scan.RowID
	if id == plan.NoSlot {
		id = bound.Slots.Add(plan.SlotInfo{Name: "rowid", Type: value.TypeOf(value.BigInt)})
	}
	source := &plan.FunctionScan{Columns: []plan.Slot{id, removed}}
	var stored []value.RowColumn
	for position, slot := range scan.Columns {
		if c := &scan.Table.Columns[position]; slot != plan.NoSlot {
			stored = append(stored, value.RowColumn{Slot: c.Field, Kind: c.Type.Kind, Missing: c.Missing, Dest: len(source.Columns)})
			source.Columns = append(source.Columns, slot)
		}
	}
	decoder := value.NewRowDecoder(stored)
	source.Fn = &function.Table{
		Name: "changes of " + scan.Table.Name, Volatility: function.Stable, UsualRows: math.Pow(16, float64(f.Magnitude())),
		Open: func(*function.Context, []value.Value) (function.Rows, error) {
			return &feedReader{f.Rows, decoder}, nil
		},
	}
	for _, slot := range source.Columns {
		source.Fn.Columns = append(source.Fn.Columns, function.Column{Name: bound.Slots[slot].Name, Type: bound.Slots[slot].Type})
	}
	var replace func(place *plan.Node)
	replace = func(place *plan.Node) {
		if *place == plan.Node(scan) {
			*place = source
		}
		plan.EachInput(*place, replace)
	}
	replace(&bound.Root)
	return removed
}

type feedReader struct {
	rows    []FedRow
	decoder *value.RowDecoder
}

func (r *feedReader) Next(row []value.Value) (bool, error) {
	if len(r.rows) == 0 {
		return false, nil
	}
	next := &r.rows[0]
	row[0], row[1], r.rows = value.NewInt(int64(next.ID)), value.NewBool(next.Removed), r.rows[1:]
	r.decoder.Borrow(next.Data, row)
	return true, nil
}
