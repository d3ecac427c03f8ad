package engine

import (
	"context"
	"runtime"
	"sync/atomic"
)

// preemptive says whether the runtime interrupts a goroutine that never blocks. Where it does not, a busy
// statement would keep every timer and every other goroutine from running, and so could never be canceled.
const preemptive = runtime.GOARCH != "wasm"

const pollsPerYield = 16

// yieldingContext lets other goroutines run now and then, as a statement asks whether it is canceled.
type yieldingContext struct {
	context.Context
	polls atomic.Uint32
}

func (c *yieldingContext) Err() error {
	if c.polls.Add(1)%pollsPerYield == 0 {
		runtime.Gosched()
	}
	return c.Context.Err()
}
