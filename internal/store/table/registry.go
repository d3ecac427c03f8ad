package table

import (
	"sync"
	"sync/atomic"
)

// registry finds objects by id. It is safe for concurrent use, and its zero value is ready.
type registry[K ~uint64, V any] struct {
	// An object has the slot of its id, unless that was taken: then it is in the map, which is slower.
	slots  [128]atomic.Pointer[registered[K, V]]
	others sync.Map
	mu     sync.Mutex // for changes
}

type registered[K, V any] struct {
	id     K
	object *V
}

func (r *registry[K, V]) slot(id K) *atomic.Pointer[registered[K, V]] {
	return &r.slots[id%K(len(r.slots))]
}

func (r *registry[K, V]) get(id K) *V {
	if in := r.slot(id).Load(); in != nil && in.id == id {
		return in.object
	}
	found, _ := r.others.Load(id)
	object, _ := found.(*V)
	return object
}

// put replaces any object that has the id.
func (r *registry[K, V]) put(id K, object *V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if in := r.slot(id).Load(); in != nil && in.id == id || in == nil && r.get(id) == nil {
		r.slot(id).Store(&registered[K, V]{id, object})
	} else {
		r.others.Store(id, object)
	}
}

// remove does nothing if another object has taken over the id.
func (r *registry[K, V]) remove(id K, object *V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if in := r.slot(id).Load(); in != nil && in.object == object {
		r.slot(id).Store(nil)
	} else {
		r.others.CompareAndDelete(id, object)
	}
}
