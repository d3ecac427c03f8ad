package catalog

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Every version, however many came of it, must stay equal to a map that was copied at each change.
func TestBatchedTreeAgainstMaps(t *testing.T) {
	type version struct {
		tree  batched[int]
		model map[Name]int
	}
	random := rand.New(rand.NewPCG(1, 2))
	randomName := func() Name {
		return newName(ID(random.IntN(2)), Namespace(random.IntN(2)), strings.Repeat("long", random.IntN(3))+fmt.Sprint(random.IntN(12)))
	}
	versions := []version{{model: map[Name]int{}}}
	for i := range 1500 {
		from := versions[len(versions)-1-random.IntN(min(len(versions), 2))]
		next, name := version{model: maps.Clone(from.model)}, randomName()
		if random.IntN(20) == 0 {
			next.tree = from.tree.remove(name.key())
			delete(next.model, name)
		} else {
			next.tree, next.model[name] = from.tree.put(name.key(), i), i
		}
		versions = append(versions, next)
	}
	for i, v := range versions {
		probe := randomName()
		var want, got []int
		for _, name := range slices.SortedFunc(maps.Keys(v.model), func(a, b Name) int { return strings.Compare(a.Folded, b.Folded) }) {
			if value, found := v.tree.get(name.key()); !found || value != v.model[name] {
				t.Fatalf("version %d has %d, %t for %v, want %d", i, value, found, name, v.model[name])
			}
			if name.Parent == probe.Parent && name.Namespace == probe.Namespace {
				want = append(want, v.model[name])
			}
		}
		v.tree.each(probe.key().group, func(value int) bool {
			got = append(got, value)
			return true
		})
		if !slices.Equal(got, want) {
			t.Fatalf("version %d lists %v, want %v", i, got, want)
		}
	}
}

func TestTreeStaysShallow(t *testing.T) {
	var b batched[ID]
	for id := range ID(20_000) {
		b = b.put(idKey(NoID, id), id)
	}
	var height func(*tree[ID]) int
	height = func(t *tree[ID]) int {
		if t == nil {
			return 0
		}
		return 1 + max(height(t.left), height(t.right))
	}
	// A random tree of this size is about 35 high, and past 80 less than once in a billion.
	if h := height(b.flushed()); h > 80 {
		t.Errorf("ascending keys make a tree %d high", h)
	}
}
