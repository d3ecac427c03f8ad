package table

import (
	"math/rand/v2"
	"testing"
)

func TestRegistryActsAsAMapWhenIDsShareSlots(t *testing.T) {
	var r registry[ID, int]
	model, random := map[ID]*int{}, rand.New(rand.NewPCG(1, 2))
	const ids = 4
	idOf := func(n int) ID { return ID(n * len(r.slots)) }
	for step := range 1000 {
		switch id := idOf(random.IntN(ids)); random.IntN(3) {
		case 0:
			model[id] = new(step)
			r.put(id, model[id])
		case 1:
			r.remove(id, new(step))
		case 2:
			r.remove(id, model[id])
			delete(model, id)
		}
		for n := range ids {
			if r.get(idOf(n)) != model[idOf(n)] {
				t.Fatalf("step %d: id %d has the wrong object", step, idOf(n))
			}
		}
	}
}
