package eval

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// These limit the memory that the values computed for one row take. Each value is bounded, but
// a row or a list of arguments could hold thousands of the largest. So every call and cast is
// charged for its latest result, if that is large, until it makes another or the call around it
// has consumed it.
const (
	largeValueBytes = 16 << 10
	maxChargedBytes = 2 * value.MaxLength
)

// memoryAccount holds the charge for the latest result of one call or cast.
type memoryAccount struct {
	bytes  int64
	inputs []*memoryAccount
}

// newAccount returns the account of a call or cast whose operands have just been compiled.
// first is the length that c.unconsumed had before them.
func (c *Compiler) newAccount(first int) *memoryAccount {
	a := &memoryAccount{inputs: slices.Clone(c.unconsumed[first:])}
	c.unconsumed = append(c.unconsumed[:first], a)
	return a
}

// charge counts the result that the call or cast of a has just made.
func (c *Compiler) charge(a *memoryAccount, result value.Value) {
	if c.chargedBytes > 0 || result.Size() >= largeValueBytes {
		c.chargeLarge(a, int64(result.Size()))
	}
}

func (c *Compiler) chargeLarge(a *memoryAccount, bytes int64) {
	for _, input := range a.inputs {
		c.chargedBytes, input.bytes = c.chargedBytes-input.bytes, 0
	}
	c.chargedBytes, a.bytes = c.chargedBytes-a.bytes, 0
	if bytes < largeValueBytes {
		return
	}
	c.chargedBytes, a.bytes = c.chargedBytes+bytes, bytes
	if c.chargedBytes > maxChargedBytes+largeValueBytes {
		Raise(sqlerr.New(sqlerr.OutOfMemory, "the values computed for one row take more than the limit of 2 GiB"))
	}
	// Between two rows that poll the context, such values could take minutes.
	Check(c.functions.Err())
}

// resetAccounts clears the charges of the accounts and of their inputs.
func resetAccounts(accounts []*memoryAccount) {
	for _, a := range accounts {
		a.bytes = 0
		resetAccounts(a.inputs)
	}
}
