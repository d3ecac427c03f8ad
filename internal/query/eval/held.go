package eval

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Each value is bounded, but a row or a list of arguments could hold thousands of the
// largest. So every call and cast counts its latest result, if that is large, until it
// makes another or the call around it has consumed it.
const (
	largeValueBytes = 16 << 10
	maxHeldBytes    = 2 * value.MaxLength
)

// holder is one place in an expression that makes values.
type holder struct {
	bytes  int64
	inputs []*holder
}

// newHolder is called once the operands are compiled. first is the length that c.unconsumed had before them.
func (c *Compiler) newHolder(first int) *holder {
	h := &holder{inputs: slices.Clone(c.unconsumed[first:])}
	c.unconsumed = append(c.unconsumed[:first], h)
	return h
}

// hold counts the result that h has just made.
func (c *Compiler) hold(h *holder, result value.Value) {
	if c.heldBytes > 0 || result.Size() >= largeValueBytes {
		c.holdLarge(h, int64(result.Size()))
	}
}

func (c *Compiler) holdLarge(h *holder, bytes int64) {
	for _, input := range h.inputs {
		c.heldBytes, input.bytes = c.heldBytes-input.bytes, 0
	}
	c.heldBytes, h.bytes = c.heldBytes-h.bytes, 0
	if bytes < largeValueBytes {
		return
	}
	c.heldBytes, h.bytes = c.heldBytes+bytes, bytes
	if c.heldBytes > maxHeldBytes+largeValueBytes {
		Raise(sqlerr.New(sqlerr.OutOfMemory, "the values computed for one row take more than the limit of 2 GiB"))
	}
	// Between two rows that poll the context, such values could take minutes.
	Check(c.functions.Err())
}

// release forgets what the holders have counted.
func release(holders []*holder) {
	for _, h := range holders {
		h.bytes = 0
		release(h.inputs)
	}
}
