package function

import "github.com/solidgo/solidgo/internal/value"

// boundedBuffer builds a result of unknown size. Once it would outgrow the
// largest value it keeps the error and takes no more. Bytes are only ever
// appended, so a value made of them stays valid while the buffer grows.
type boundedBuffer struct {
	bytes []byte
	err   error
}

func (b *boundedBuffer) add(s string) {
	if b.err == nil {
		b.err = value.CheckLength(int64(len(b.bytes)) + int64(len(s)))
	}
	if b.err != nil {
		return
	}
	if len(s) > cap(b.bytes)-len(b.bytes) {
		// Doubling leaves far less garbage on the way to the limit than append's own steps.
		b.bytes = append(make([]byte, 0, min(2*len(b.bytes)+len(s), value.MaxLength)), b.bytes...)
	}
	b.bytes = append(b.bytes, s...)
}

// text returns the content without copying it.
func (b *boundedBuffer) text() string { return value.TextOf(b.bytes).Text() }
