package hashtable

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/solidgo/solidgo/internal/value"
)

func TestNumbersKeysAsAMapWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kinds := range [][]value.Kind{{}, {value.Int}, {value.Text}, {value.BigInt, value.Text}} {
		table := New(kinds...)
		for _, steps := range []int{20, 5000, 1000, 5000, 20} {
			model := map[string]int{}
			for range steps {
				key := make([]value.Value, len(kinds))
				for i, kind := range kinds {
					switch n := random.Int64N(int64(steps)/2) - 3; {
					case n == 1: // NULL
					case kind == value.Text:
						key[i] = value.NewText(fmt.Sprint(n))
					default:
						key[i] = value.NewInt(n << 32)
					}
				}
				want, known := model[fmt.Sprint(key)]
				if found := table.Find(key); known && found != want || !known && found != Absent {
					t.Fatalf("Find(%v) = %d", key, found)
				}
				if !known {
					want = len(model)
					model[fmt.Sprint(key)] = want
				}
				if id, added := table.Add(key); id != want || added == known || !Equal(table.Key(id), key) {
					t.Fatalf("Add(%v) = %d, %t; want %d, %t", key, id, added, want, !known)
				}
			}
			table.Reset()
		}
	}
}

func TestIntegersMoveBetweenDenseAndHashed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, start := range []int64{0, -1000, math.MaxInt64 - 1500, math.MinInt64 + 1500} {
		for name, offset := range map[string]func(i int64) int64{
			"ascending":  func(i int64) int64 { return 3 * i },
			"descending": func(i int64) int64 { return -i },
			"shuffled":   func(int64) int64 { return random.Int64N(1400) },
			"outlier":    func(i int64) int64 { return i + i/2000<<40 },
		} {
			table, model, wasDense := New(value.BigInt), map[int64]int{}, false
			table.Add([]value.Value{{}})
			for i := range int64(3000) {
				n := start + offset(i)
				if _, known := model[n]; !known {
					model[n] = len(model) + 1
				}
				table.Add([]value.Value{value.NewInt(n)})
				wasDense = wasDense || table.dense.slots != nil
			}
			for n := range model {
				for _, near := range []int64{n - 1, n, n + 1, -n} {
					if got := table.FindInt(near); got != cmp.Or(model[near], Absent) {
						t.Fatalf("%s from %d: FindInt(%d) = %d, want %d", name, start, near, got, model[near])
					}
				}
			}
			if !wasDense || table.Find([]value.Value{{}}) != 0 {
				t.Errorf("%s from %d: the table was never dense, or lost NULL", name, start)
			}
		}
	}
}
