package function

import (
	"strings"
	"sync/atomic"
)

// compileCache keeps the pattern, template or zone that a call site compiled last, with
// the source and options that it came from. It is safe for concurrent use.
type compileCache[T any] struct {
	compile func(source, options string) (T, error)
	last    atomic.Pointer[compileCacheEntry[T]]
}

type compileCacheEntry[T any] struct {
	source, options string
	compiled        T
}

func newCompileCache[T any](compile func(source, options string) (T, error)) *compileCache[T] {
	return &compileCache[T]{compile: compile}
}

func (m *compileCache[T]) get(source, options string) (T, error) {
	if e := m.last.Load(); e != nil && e.source == source && e.options == options {
		return e.compiled, nil
	}
	source, options = strings.Clone(source), strings.Clone(options) // a filter's values may point into a page
	compiled, err := m.compile(source, options)
	if err == nil {
		m.last.Store(&compileCacheEntry[T]{source, options, compiled})
	}
	return compiled, err
}
