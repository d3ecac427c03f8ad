// Package freelist keeps objects for reuse by whoever owns them.
//
// A sync.Pool will not do inside a database: the runtime refers to every pool for two
// collections, which keeps a closed database alive. Counted as live, closed databases put
// each collection off further than the last, so a program that opens many grows without bound.
package freelist

import (
	"sync"
	"sync/atomic"
)

// maxObjects bounds a list, so that a burst of concurrency leaves little behind.
const maxObjects = 32

// List holds unused objects. The zero List is empty, and any goroutine may use it.
type List[T any] struct {
	first atomic.Pointer[T] // taken and left without the lock, which is all that one goroutine needs

	mu   sync.Mutex
	rest []*T
}

// Take removes an object, or returns nil.
func (l *List[T]) Take() *T {
	if object := l.first.Swap(nil); object != nil {
		return object
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	last := len(l.rest) - 1
	if last < 0 {
		return nil
	}
	object := l.rest[last]
	l.rest[last], l.rest = nil, l.rest[:last]
	return object
}

// Leave adds an object, unless the list is full.
func (l *List[T]) Leave(object *T) {
	if l.first.CompareAndSwap(nil, object) {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.rest) < maxObjects {
		l.rest = append(l.rest, object)
	}
}
