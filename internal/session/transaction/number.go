package transaction

import (
	"sync/atomic"
	"time"
)

// lastNumber is the greatest that any transaction of the process has been given.
var lastNumber atomic.Int64

// number is what a transaction shows to programs as its identity.
type number struct {
	value int64
	epoch uint64 // of the transaction that has it
}

// Number returns that of the running transaction, or 0 if it has none and is not to be assigned one.
// Numbers keep up with the clock's microseconds, so that they go on growing after a restart without being stored.
func (c *Control) Number(assign bool) int64 {
	if c.number.epoch != c.epoch {
		c.number = number{epoch: c.epoch}
	}
	for assign && c.number.value == 0 {
		last := lastNumber.Load()
		if next := max(last+1, time.Now().UnixMicro()); lastNumber.CompareAndSwap(last, next) {
			c.number.value = next
		}
	}
	return c.number.value
}
