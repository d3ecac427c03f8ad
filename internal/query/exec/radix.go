package exec

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	// Fewer rows than this, or keys alike for longer, sort faster by comparison.
	fewRows       = 96
	maxRadixDepth = 64
)

// sortEntry stands for a row while it is sorted.
type sortEntry struct {
	word uint64 // the eight bytes of its key that are being sorted on
	row  int
}

// sort lists the rows in entries, in order.
func (b *sortBatch) sort(p *Program) {
	n := b.rows.count
	b.entries = slices.Grow(b.entries[:0], n)[:n]
	for i := range b.entries {
		b.entries[i].row = i
	}
	b.sortFrom(p, b.entries, 0)
}

// sortFrom orders entries whose keys agree before depth, and which are in order of arrival.
func (b *sortBatch) sortFrom(p *Program, entries []sortEntry, depth int) {
	var differing uint64
	for i := range entries {
		entries[i].word = wordAt(b.key(entries[i].row), depth)
		differing |= entries[i].word ^ entries[0].word
	}
	if len(entries) < fewRows || depth >= maxRadixDepth {
		slices.SortFunc(entries, func(x, y sortEntry) int {
			p.Tick()
			if x.word != y.word {
				return cmp.Compare(x.word, y.word)
			}
			return cmp.Or(bytes.Compare(b.key(x.row)[depth:], b.key(y.row)[depth:]), x.row-y.row)
		})
		return
	}
	b.sortWords(p, entries, differing)
	for len(entries) > 0 {
		n := 1
		for n < len(entries) && entries[n].word == entries[0].word {
			n++
		}
		// No key is a prefix of another, so if one ends within the word, all are equal.
		if n > 1 && len(b.key(entries[0].row)) > depth+8 {
			b.sortFrom(p, entries[:n], depth+8)
		}
		entries = entries[n:]
	}
}

// sortWords is a stable radix sort, which skips the bytes that differ nowhere.
func (b *sortBatch) sortWords(p *Program, entries []sortEntry, differing uint64) {
	if len(b.scratch) < len(entries) {
		b.scratch = make([]sortEntry, len(entries))
	}
	from, to := entries, b.scratch[:len(entries)]
	for shift := uint(0); shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		p.poll()
		var places [256]int
		for _, e := range from {
			places[byte(e.word>>shift)]++
		}
		next := 0
		for digit, count := range &places {
			places[digit], next = next, next+count
		}
		for _, e := range from {
			place := &places[byte(e.word>>shift)]
			to[*place] = e
			*place++
		}
		from, to = to, from
	}
	if &from[0] != &entries[0] {
		copy(entries, from)
	}
}

func wordAt(key []byte, depth int) uint64 {
	if len(key) >= depth+8 {
		return binary.BigEndian.Uint64(key[depth:])
	}
	var word uint64
	for i, c := range key[depth:] {
		word |= uint64(c) << (56 - 8*uint(i)&63)
	}
	return word
}
