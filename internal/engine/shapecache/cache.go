// Package shapecache lets queries and writes that differ only in their literals share one parse and a few plans.
//
// The outline of a text is the text without its numbers and strings (scan.go). A literal is open if it stands where
// it is a plain value (places.go), and a shape is an outline with all the literals that are not. A plan takes the open
// literals as parameters. It serves another text of its shape only if binding and planning that text would have
// gone the same way (variant.go). In every other case, and so for every error that has a position, the text
// is parsed and planned by itself.
package shapecache

import (
	"cmp"
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	maxTextBytes = 64 << 10
	// A shape, and each of its plans, weighs the length of its text and entryWeight. Trees and
	// plans take some tens of times that. A cache that passes maxWeight is emptied.
	maxWeight   = 1 << 20
	entryWeight = 200
)

// Cache has the shapes of one database, each with an S that was parsed from its first text and with plans of type P.
// The zero value is empty, and it is safe for concurrent use.
type Cache[S, P any] struct {
	recent Recent

	mu sync.RWMutex
	// The first shape of an outline is found by the outline alone. The key of any other goes on with its fixed literals.
	shapes map[string]*shape[S, P]
	weight int
}

type shape[S, P any] struct {
	cache  *Cache[S, P]
	parsed S
	slots  []slot // nil if no literal is open

	variants atomic.Pointer[[]*variant[P]]
	misses   atomic.Uint32
}

// slot is what a shape says of one literal.
type slot struct {
	fixed  string // as it must be written; empty if it is open
	signed bool   // the minus before it is part of it
}

// Text is a text of a known shape. It is for one goroutine.
type Text[S, P any] struct {
	shape *shape[S, P]
	text  string
	spans []span
	// values are the parameters of the plan that was last returned.
	values []value.Value

	fewSpans  [6]span
	fewValues [8]value.Value
}

// Parsed returns what was parsed from another text of the shape.
func (t *Text[S, P]) Parsed() S { return t.shape.parsed }

// Find returns a text with its shape, if that is known and has open literals. If the shape is new,
// and came lately too, Find returns instead a function to call once the text is parsed as one statement without placeholders.
func (c *Cache[S, P]) Find(text string, d dialect.Dialect) (found *Text[S, P], add func(S, ast.Statement)) {
	if !mayBeShared(text) {
		return nil, nil
	}
	var keySpace [512]byte
	var spanSpace [32]span
	key, spans := scan(append(keySpace[:0], byte(d)), spanSpace[:0], text)
	if len(spans) == 0 {
		return nil, nil
	}
	s := c.get(key)
	if s != nil && !s.matches(text, spans) {
		key = append(key, 0, 0)
		for i, slot := range s.slots {
			if slot.fixed != "" {
				key = append(append(key, spans[i].in(text)...), 0)
			}
		}
		if s = c.get(key); s != nil && !s.matches(text, spans) {
			return nil, nil
		}
	}
	switch {
	case s != nil:
		return s.with(text, spans), nil
	case c.recent.note(maphash.Bytes(seed, key)):
		return nil, c.adder(string(key), text, slices.Clone(spans))
	}
	return nil, nil
}

func (c *Cache[S, P]) get(key []byte) *shape[S, P] {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.shapes[string(key)]
}

func (s *shape[S, P]) matches(text string, spans []span) bool {
	for i, slot := range s.slots {
		if slot.fixed != "" && slot.fixed != spans[i].in(text) {
			return false
		}
	}
	return true
}

func (s *shape[S, P]) with(text string, spans []span) *Text[S, P] {
	if s.slots == nil {
		return nil
	}
	t := &Text[S, P]{shape: s, text: text}
	t.spans, t.values = append(t.fewSpans[:0], spans...), t.fewValues[:0]
	return t
}

func (c *Cache[S, P]) adder(key, text string, spans []span) func(S, ast.Statement) {
	return func(parsed S, node ast.Statement) {
		s := &shape[S, P]{cache: c}
		if open := openLiterals(node, text, spans); len(open) > 0 {
			s.parsed, s.slots = parsed, make([]slot, len(spans))
			for i, at := range spans {
				s.slots[i].fixed = at.in(text)
			}
			for l, found := range open {
				s.slots[found.Number] = slot{signed: l.Offset() < int(spans[found.Number].start)}
			}
		}
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.charge(text); c.shapes == nil {
			c.shapes = make(map[string]*shape[S, P])
		}
		c.shapes[key] = s
	}
}

// charge makes room for a shape or a plan. The caller holds c.mu.
func (c *Cache[S, P]) charge(text string) {
	if c.weight += len(text) + entryWeight; c.weight > maxWeight {
		c.shapes, c.weight = nil, len(text)+entryWeight
	}
}

// openLiterals returns the literals of a statement that are plain values, and that are each just what a span holds.
func openLiterals(node ast.Statement, text string, spans []span) map[*ast.Literal]plan.Literal {
	open := make(map[*ast.Literal]plan.Literal)
	places(func(l *ast.Literal, compared bool) {
		start := l.Offset()
		i, _ := slices.BinarySearchFunc(spans, start, func(s span, start int) int { return cmp.Compare(int(s.start), start) })
		if i == len(spans) || start < 0 {
			return
		}
		same := false
		switch written, before := spans[i].in(text), text[start:spans[i].start]; {
		case written[0] == '\'':
			same = l.Kind == ast.StringLiteral && before == "" && l.Text == content(written)
		case l.Kind == ast.IntegerLiteral || l.Kind == ast.DecimalLiteral:
			same = (before == "" || before == "-") && l.Text == before+written
		}
		if same {
			open[l] = plan.Literal{Number: i, Compared: compared}
		}
	}).statement(node)
	return open
}
