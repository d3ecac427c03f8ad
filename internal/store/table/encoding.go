package table

import (
	"encoding/binary"
	"runtime"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// encoder and decoder hold the encodings that log records and checkpoints
// share. docs/file-format.md specifies them.
type encoder struct{ out []byte }

// A decoder panics with XX001 on malformed input. Use it under decoding.
type decoder struct{ in []byte }

func malformed() *sqlerr.Error { return sqlerr.Corrupt("log record or checkpoint is malformed") }

// decoding runs work that reads stored bytes, and turns its panic into an error. A runtime
// error, such as an index out of range, is taken to mean that the bytes are malformed.
func decoding(work func() error) (err error) {
	defer func() {
		switch panicked := recover().(type) {
		case nil:
		case runtime.Error:
			err = sqlerr.Corrupt("database is damaged: stored data is malformed (%v)", panicked)
		default:
			err = sqlerr.Recovered(panicked)
		}
	}()
	return work()
}

func (e *encoder) number(n uint64) { e.out = binary.AppendUvarint(e.out, n) }

func (d *decoder) number() uint64 {
	n, width := binary.Uvarint(d.in)
	if width <= 0 {
		panic(malformed())
	}
	d.in = d.in[width:]
	return n
}

// atMost decodes a number that cannot be above limit.
func (d *decoder) atMost(limit int) int {
	n := d.number()
	if n > uint64(limit) {
		panic(malformed())
	}
	return int(n)
}

// count decodes the length of a list whose items take a byte or more.
func (d *decoder) count() int { return d.atMost(len(d.in) - 1) }

func (e *encoder) bytes(b []byte) {
	e.number(uint64(len(b)))
	e.out = append(e.out, b...)
}

// bytes returns a part of the input, or nil if that is empty.
func (d *decoder) bytes() []byte {
	n := d.count()
	if n > len(d.in) {
		panic(malformed())
	}
	if n == 0 {
		return nil
	}
	b := d.in[:n:n]
	d.in = d.in[n:]
	return b
}

// flags encodes its first argument as bit 0, and so on.
func (e *encoder) flags(flags ...bool) {
	var bits uint64
	for i, set := range flags {
		if set {
			bits |= 1 << i
		}
	}
	e.number(bits)
}

func (d *decoder) flags(flags ...*bool) {
	bits := d.atMost(1<<len(flags) - 1)
	for i, flag := range flags {
		*flag = bits&(1<<i) != 0
	}
}

func (e *encoder) tableOptions(t *Table) { e.flags(t.transient, t.resident.Load()) }

func (d *decoder) tableOptions() (o TableOptions) {
	d.flags(&o.Transient, &o.StayInMemory)
	return o
}

func (e *encoder) indexSpec(spec *IndexSpec) {
	e.flags(spec.Unique, spec.NullsNotDistinct, spec.Gated)
	if spec.Gated {
		e.number(uint64(spec.GateSlot))
	}
	e.number(uint64(len(spec.Columns)))
	for _, column := range spec.Columns {
		e.number(uint64(column.Slot))
		e.number(uint64(column.Kind))
		e.number(uint64(column.Order))
		e.out = value.AppendValue(e.out, column.Missing)
	}
}

func (d *decoder) indexSpec() (spec IndexSpec) {
	const maxSlot, maxByte = 1<<16 - 1, 1<<8 - 1
	d.flags(&spec.Unique, &spec.NullsNotDistinct, &spec.Gated)
	if spec.Gated {
		spec.GateSlot = d.atMost(maxSlot)
	}
	spec.Columns = make([]KeyColumn, d.count())
	for i := range spec.Columns {
		column := &spec.Columns[i]
		column.Slot = d.atMost(maxSlot)
		column.Kind = value.Kind(d.atMost(maxByte))
		column.Order = value.KeyOrder(d.atMost(maxByte))
		var err error
		if column.Missing, d.in, err = value.DecodeValue(d.in, nil); err != nil {
			panic(malformed())
		}
	}
	return spec
}

func (e *encoder) counterState(state counterState) {
	e.number(uint64(state.value))
	e.flags(state.used)
	e.number(state.changeCount)
}

func (d *decoder) counterState() (state counterState) {
	state.value = int64(d.number())
	d.flags(&state.used)
	state.changeCount = d.number()
	return state
}
