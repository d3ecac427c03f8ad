package hashtable

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/solidgo/solidgo/internal/value"
)

func TestNumbersKeysAsAMapWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kinds := range [][]value.Kind{{}, {value.Int}, {value.Text}, {value.BigInt, value.Text}} {
		table := New(kinds...)
		for _, steps := range []int{20, 5000, 20} {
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
