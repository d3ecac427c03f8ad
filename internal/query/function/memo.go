package function

import (
	"strings"
	"sync/atomic"
)

// memo remembers what was last compiled from a pair of texts. It is safe for concurrent use.
type memo[T any] struct {
	compile func(source, options string) (T, error)
	last    atomic.Pointer[memoEntry[T]]
}

type memoEntry[T any] struct {
	source, options string
	compiled        T
}

func newMemo[T any](compile func(source, options string) (T, error)) *memo[T] {
	return &memo[T]{compile: compile}
}

func (m *memo[T]) get(source, options string) (T, error) {
	if e := m.last.Load(); e != nil && e.source == source && e.options == options {
		return e.compiled, nil
	}
	source, options = strings.Clone(source), strings.Clone(options) // a filter's values may point into a page
	compiled, err := m.compile(source, options)
	if err == nil {
		m.last.Store(&memoEntry[T]{source, options, compiled})
	}
	return compiled, err
}
