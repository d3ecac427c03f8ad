// Package jsondoc validates, parses and prints JSON text the way PostgreSQL's
// json and jsonb types do. Unlike encoding/json it keeps numbers exact, and can
// keep the order, duplicates and spelling of a document's members.
package jsondoc

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Kind is the type of a JSON value. The kinds are in the order that JSONB sorts
// them, and their numbers are stored in index keys.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	String
	Number
	Bool
	Array
	Object
)

// String returns the word that jsonb_typeof gives.
func (k Kind) String() string {
	return [...]string{"null", "string", "number", "boolean", "array", "object"}[k]
}

// Node is a JSON value. The zero Node is null.
type Node struct {
	Kind  Kind
	Text  string   // a String's content, a Number's spelling, or "true" or "false"
	Keys  []string // of an Object: Keys[i] names Items[i]
	Items []Node   // of an Array or Object
	Raw   string   // the source text, if Parse made the node
}

// Member returns the last member of n that is named key, or nil.
func (n *Node) Member(key string) *Node {
	for i, name := range slices.Backward(n.Keys) {
		if name == key {
			return &n.Items[i]
		}
	}
	return nil
}

// Normal returns text in JSONB's normal form.
func Normal(text string) (string, error) {
	n, err := Parse(text)
	if err == nil {
		err = n.Normalize()
	}
	if err != nil {
		return "", err
	}
	return string(n.Append(make([]byte, 0, len(text)+len(text)/4))), nil
}

// Normalize puts n and all below it in JSONB's normal form: keys by length and
// then by bytes, only the last of duplicates, and numbers without an exponent.
func (n *Node) Normalize() error { return n.normalize(0, new(0)) }

// maxGrowthBytes bounds what writing out its exponents adds to a document.
const maxGrowthBytes = 64 << 20

func (n *Node) normalize(depth int, growthBytes *int) (err error) {
	switch n.Kind {
	case Number:
		before := len(n.Text)
		n.Text, err = plainNumber(n.Text)
		if *growthBytes += len(n.Text) - before; *growthBytes > maxGrowthBytes {
			return sqlerr.New(sqlerr.ProgramLimitExceeded, "the exponents in a jsonb document stand for more than the limit of %d digits", maxGrowthBytes)
		}
		return err
	case Object:
		n.sortMembers()
	case Array:
	default:
		return nil
	}
	if depth == maxDepth {
		return tooDeep()
	}
	for i := range n.Items {
		if err := n.Items[i].normalize(depth+1, growthBytes); err != nil {
			return err
		}
	}
	return nil
}

func compareKeys(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) }

func (n *Node) sortMembers() {
	sorted := true
	for i := 1; sorted && i < len(n.Keys); i++ {
		sorted = compareKeys(n.Keys[i-1], n.Keys[i]) < 0
	}
	if sorted {
		return
	}
	order := make([]int, len(n.Keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(compareKeys(n.Keys[i], n.Keys[j]), j-i) })
	order = slices.CompactFunc(order, func(i, j int) bool { return n.Keys[i] == n.Keys[j] })
	keys, items := make([]string, len(order)), make([]Node, len(order))
	for to, from := range order {
		keys[to], items[to] = n.Keys[from], n.Items[from]
	}
	n.Keys, n.Items = keys, items
}

// maxExponent keeps a short number from growing without bound when it is written out.
const maxExponent = 1000

// plainNumber spells a valid JSON number as NUMERIC prints it.
func plainNumber(s string) (string, error) {
	exponent := 0
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		var err error
		if exponent, err = strconv.Atoi(s[at+1:]); err != nil || exponent > maxExponent || exponent < -maxExponent {
			return "", sqlerr.New(sqlerr.NumericOutOfRange, "exponent of a jsonb number is beyond the limit of %d", maxExponent)
		}
		s = s[:at]
	}
	size, negative := strings.CutPrefix(s, "-")
	negative = negative && strings.Trim(size, "0.") != ""
	if exponent != 0 {
		whole, fraction, _ := strings.Cut(size, ".")
		point := len(whole) + exponent
		digits := strings.Repeat("0", max(-point, 0)) + whole + fraction + strings.Repeat("0", max(exponent-len(fraction), 0))
		point = max(point, 0)
		if size = cmp.Or(strings.TrimLeft(digits[:point], "0"), "0"); point < len(digits) {
			size += "." + digits[point:]
		}
	}
	if negative {
		return "-" + size, nil
	}
	return size, nil
}

// String returns what Append appends.
func (n *Node) String() string { return string(n.Append(nil)) }

// Append appends n with JSONB's spacing: one blank after each colon and comma.
func (n *Node) Append(dst []byte) []byte {
	switch n.Kind {
	case Null:
		return append(dst, "null"...)
	case String:
		return AppendString(dst, n.Text)
	case Number, Bool:
		return append(dst, n.Text...)
	}
	brackets := "[]"
	if n.Kind == Object {
		brackets = "{}"
	}
	dst = append(dst, brackets[0])
	for i := range n.Items {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if n.Kind == Object {
			dst = append(AppendString(dst, n.Keys[i]), ": "...)
		}
		dst = n.Items[i].Append(dst)
	}
	return append(dst, brackets[1])
}

// The letters that may follow a backslash, other than u, and what each stands for.
const (
	escapeLetters = `"\bfnrt/`
	escapedBytes  = "\"\\\b\f\n\r\t/"
)

// AppendString appends s as a JSON string.
func AppendString(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	plain := 0
	for i := range len(s) {
		c := s[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst, plain = append(dst, s[plain:i]...), i+1
		if at := strings.IndexByte(escapedBytes, c); at >= 0 {
			dst = append(dst, '\\', escapeLetters[at])
		} else {
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(append(dst, s[plain:]...), '"')
}
