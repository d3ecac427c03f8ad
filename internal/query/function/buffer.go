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
	if b.err == nil {
		b.bytes = append(b.bytes, s...)
	}
}

// text returns the content without copying it.
func (b *boundedBuffer) text() string { return value.TextOf(b.bytes).Text() }
