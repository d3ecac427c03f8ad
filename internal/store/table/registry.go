package table

import (
	"sync"
	"sync/atomic"
)

// registry finds objects by id. It is safe for concurrent use, and its zero value is ready.
type registry[K ~uint64, V any] struct {
	// An object is kept in the slot that its id selects or, if that was taken, in the slower map.
	slots  [128]atomic.Pointer[registryEntry[K, V]]
	others sync.Map
	mu     sync.Mutex // for changes
}

type registryEntry[K, V any] struct {
	id     K
	object *V
}

func (r *registry[K, V]) slot(id K) *atomic.Pointer[registryEntry[K, V]] {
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
		r.slot(id).Store(&registryEntry[K, V]{id, object})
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
