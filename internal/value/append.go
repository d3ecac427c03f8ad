package value

import "time"

// Append appends what Format returns. It allocates nothing for most scalars.
func Append(dst []byte, v Value, t Type, loc *time.Location) []byte {
	if t.IsVector() {
		return appendVector(dst, v)
	}
	if v.Kind() == Text && t.Padded {
		return append(dst, pad(v.Text(), t)...)
	}
	if v.Kind() == Array {
		return appendArray(dst, v, t.Element(), loc)
	}
	return appendScalar(dst, v, t, loc)
}
