package stats

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

type fixture struct {
	*testing.T
	cache  *Cache
	tx     *table.Tx
	stored *table.Table
	table  *catalog.Table
}

// newFixture makes a table of one column in a transaction that stays open.
func newFixture(t *testing.T, kind value.Kind) *fixture {
	store := table.OpenMemory()
	f := &fixture{T: t, cache: NewCache(store), tx: store.NewTx()}
	t.Cleanup(func() {
		f.tx.Close()
		store.Close()
	})
	f.tx.Begin(table.TxOptions{})
	var err error
	if f.stored, err = f.tx.CreateTable(100, table.TableOptions{}); err != nil {
		t.Fatal(err)
	}
	f.table = &catalog.Table{Storage: 100, Columns: []catalog.Column{{ID: 1, Type: value.TypeOf(kind)}}}
	return f
}

func (f *fixture) insert(rows int, next func(i int) value.Value) {
	for i := range rows {
		if _, err := f.tx.Insert(f.Context(), f.stored, value.AppendRow(nil, []value.Value{next(i)}), false); err != nil {
			f.Fatal(err)
		}
	}
}

func (f *fixture) column() *Column { return f.cache.Column(f.table, &f.table.Columns[0]) }

func (f *fixture) near(what string, got, want, tolerance float64) {
	if math.Abs(got-want) > want*tolerance {
		f.Errorf("%s is %g, want about %g", what, got, want)
	}
}

func serial(i int) value.Value { return value.NewInt(int64(i)) }

func TestSkewedColumn(t *testing.T) {
	f, random := newFixture(t, value.Int), rand.New(rand.NewPCG(1, 1))
	f.insert(30_000, func(int) value.Value {
		switch roll := random.IntN(10); {
		case roll < 2:
			return value.Value{}
		case roll < 5:
			return value.NewInt(-1)
		}
		return serial(random.IntN(1000))
	})
	c := f.column()
	if c.Clustered {
		t.Error("random values are taken to be clustered")
	}
	f.near("the null share", c.NullShare, 0.2, 0.15)
	f.near("the distinct count", c.Distinct, 1000, 0.2)
	f.near("the share of the common value", c.Equal(value.NewInt(-1)), 0.3, 0.15)
	f.near("the share of a rare value", c.Equal(value.NewInt(2000)), 0.0005, 0.3)
	f.near("the share below 400", c.Below(value.NewInt(400), false), 0.5, 0.1)
	f.near("the share of even values", c.Matching(func(v value.Value) bool { return v.Int()%2 == 0 }), 0.25, 0.25)
}

func TestUniqueColumnIsScaledToTheTable(t *testing.T) {
	f := newFixture(t, value.Int)
	f.insert(30_000, serial)
	f.near("the distinct count", f.column().Distinct, 30_000, 0.01)
}

func TestValuesStoredSideBySide(t *testing.T) {
	f := newFixture(t, value.Int)
	f.insert(60_000, func(i int) value.Value { return serial(i / 4) })
	f.near("the distinct count", f.column().Distinct, 15_000, 0.25)
	if !f.column().Clustered {
		t.Error("the column is not seen to be clustered")
	}
}

func TestLongValuesAreNotKept(t *testing.T) {
	f := newFixture(t, value.Text)
	long := value.NewText("x" + strings.Repeat("é", 10_000))
	f.insert(5, func(int) value.Value { return long })
	if c := f.column(); len(c.common[0].value.Text()) > valueBytes || c.Equal(long) != 1 {
		t.Errorf("kept %d bytes, with share %g", len(c.common[0].value.Text()), c.Equal(long))
	}
}

func TestSampleIsTakenLazilyAndRenewed(t *testing.T) {
	f := newFixture(t, value.Int)
	if f.column() != nil {
		t.Error("an empty table has statistics")
	}
	f.insert(100, serial)
	if f.cache.Known(f.table, &f.table.Columns[0]) != nil {
		t.Error("a sample was taken unasked")
	}
	first := f.column()
	if f.insert(10, serial); f.column() != first {
		t.Error("a small change caused a new sample")
	}
	if f.insert(200, serial); f.column().Distinct != 200 {
		t.Errorf("after a large change the distinct count is %g, want 200", f.column().Distinct)
	}
}

func TestStamp(t *testing.T) {
	f := newFixture(t, value.Int)
	tables := []*catalog.Table{f.table}
	stamp := f.cache.Stamp(tables)
	empty := f.tx.Savepoint()
	for _, step := range []struct {
		name   string
		change func()
		stale  bool
	}{
		{"still small", func() { f.insert(SmallTable, serial) }, false},
		{"no longer small", func() { f.insert(100, serial) }, true},
		{"doubled", func() { f.insert(200, serial) }, false},
		{"grown five times", func() { f.insert(600, serial) }, true},
		{"analyzed", func() { f.cache.Analyze(t.Context(), f.table) }, true},
		{"emptied", func() { f.tx.RollbackTo(empty) }, true},
	} {
		if step.change(); stamp.Stale() != step.stale {
			t.Errorf("%s: stale is %v", step.name, !step.stale)
		}
		if step.stale {
			stamp = f.cache.Stamp(tables)
		}
	}
}
