package table

import (
	"bufio"
	"bytes"
	"container/heap"
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// A sorter sorts index entries. Past its budget it sorts what it has into a
// run, which goes to a temporary file if there is a file system.
type sorter struct {
	fs      vfs.FS
	budget  int
	arena   []byte
	items   []sortItem
	scratch []sortItem

	file     vfs.File
	fileSize int64
	runs     runHeap
	entry    []byte // the last that next took from a run
}

// A sortItem is an entry in the arena, with eight of its bytes at hand.
type sortItem struct {
	word           uint64
	offset, length uint32
}

const (
	sortItemBytes  = 2 * 16 // with its place in scratch
	runBufferBytes = 64 << 10
)

func newSorter(fs vfs.FS, budget, expected int64) *sorter {
	if fs == nil {
		budget = math.MaxInt32
	}
	budget = min(budget, math.MaxInt32)
	room := min(expected, budget/sortItemBytes)
	return &sorter{fs: fs, budget: int(budget), items: make([]sortItem, 0, room), arena: make([]byte, 0, room*10)}
}

func (s *sorter) add(entry []byte) error {
	if len(s.items)*sortItemBytes+len(s.arena) >= s.budget-len(entry) {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.hold(entry)
	return nil
}

// hold is add without the budget.
func (s *sorter) hold(entry []byte) {
	s.items = append(s.items, sortItem{wordAt(entry, 0), uint32(len(s.arena)), uint32(len(entry))})
	s.arena = append(s.arena, entry...)
}

func wordAt(entry []byte, depth int) uint64 {
	if depth+8 <= len(entry) {
		return binary.BigEndian.Uint64(entry[depth:])
	}
	var padded [8]byte
	copy(padded[:], entry[min(depth, len(entry)):])
	return binary.BigEndian.Uint64(padded[:])
}

func (s *sorter) bytesOf(item sortItem) []byte { return s.arena[item.offset:][:item.length] }

func (s *sorter) sortItems() {
	s.scratch = slices.Grow(s.scratch[:0], len(s.items))
	s.sort(s.items, 0)
}

// sort is a radix sort of items that agree in their first depth bytes, on the
// first eight bits in which their words differ.
func (s *sorter) sort(items []sortItem, depth int) {
	const insertionSortBelow = 32
	if len(items) < insertionSortBelow {
		s.insertionSort(items)
		return
	}
	var differing uint64
	for i := range items {
		differing |= items[i].word ^ items[0].word
	}
	if differing == 0 {
		longer := false
		for i := range items {
			items[i].word = wordAt(s.bytesOf(items[i]), depth+8)
			longer = longer || int(items[i].length) > depth+8
		}
		if longer {
			s.sort(items, depth+8)
		} else {
			s.insertionSort(items)
		}
		return
	}
	shift := max(bits.Len64(differing)-8, 0)
	var ends [256]int32
	for i := range items {
		ends[byte(items[i].word>>shift)]++
	}
	var total int32
	for digit, count := range ends {
		ends[digit], total = total, total+count
	}
	scratch := s.scratch[:len(items)]
	for _, item := range items {
		end := &ends[byte(item.word>>shift)]
		scratch[*end] = item
		*end++
	}
	copy(items, scratch)
	var start int32
	for _, end := range ends {
		if end-start > 1 {
			s.sort(items[start:end], depth)
		}
		start = end
	}
}

func (s *sorter) insertionSort(items []sortItem) {
	for i := 1; i < len(items); i++ {
		item, j := items[i], i
		for ; j > 0; j-- {
			before := items[j-1]
			if before.word < item.word || before.word == item.word && bytes.Compare(s.bytesOf(before), s.bytesOf(item)) <= 0 {
				break
			}
			items[j] = before
		}
		items[j] = item
	}
}

// spill writes the items out as a run of entries, each after its length in two bytes.
func (s *sorter) spill() (err error) {
	if s.file == nil {
		if s.fs == nil {
			s.fs = vfs.NewMemory()
		}
		if s.file, err = s.fs.CreateTemp(); err != nil {
			return err
		}
	}
	s.sortItems()
	w := bufio.NewWriterSize(io.NewOffsetWriter(s.file, s.fileSize), runBufferBytes)
	for _, item := range s.items {
		w.Write(append(binary.LittleEndian.AppendUint16(w.AvailableBuffer(), uint16(item.length)), s.bytesOf(item)...))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	size := int64(2*len(s.items) + len(s.arena))
	s.runs = append(s.runs, &run{from: bufio.NewReaderSize(io.NewSectionReader(s.file, s.fileSize, size), runBufferBytes), left: len(s.items)})
	s.fileSize += size
	s.items, s.arena = s.items[:0], s.arena[:0]
	return nil
}

// finish ends the input.
func (s *sorter) finish() error {
	if s.file == nil {
		s.sortItems()
		return nil
	}
	if err := s.spill(); err != nil {
		return err
	}
	s.items, s.scratch, s.arena = nil, nil, nil
	s.runs = slices.DeleteFunc(s.runs, func(r *run) bool { return r.left == 0 })
	for _, r := range s.runs {
		if err := r.advance(); err != nil {
			return err
		}
	}
	heap.Init(&s.runs)
	return nil
}

// next returns the entries in order, each valid until the next call, then nil.
func (s *sorter) next() ([]byte, error) {
	if len(s.items) > 0 {
		entry := s.bytesOf(s.items[0])
		s.items = s.items[1:]
		return entry, nil
	}
	if len(s.runs) == 0 {
		return nil, nil
	}
	least := s.runs[0]
	s.entry, least.entry = least.entry, s.entry
	if least.left == 0 {
		heap.Pop(&s.runs)
		return s.entry, nil
	}
	if err := least.advance(); err != nil {
		return nil, err
	}
	heap.Fix(&s.runs, 0)
	return s.entry, nil
}

func (s *sorter) close() {
	if s.file != nil {
		s.file.Close()
	}
}

type run struct {
	from  *bufio.Reader
	left  int
	entry []byte
}

func (r *run) advance() error {
	r.left--
	header, err := r.from.Peek(2)
	if err == nil {
		length := int(binary.LittleEndian.Uint16(header))
		r.from.Discard(2)
		r.entry = slices.Grow(r.entry[:0], length)[:length]
		_, err = io.ReadFull(r.from, r.entry)
	}
	if err != nil {
		return sqlerr.Wrap(err, sqlerr.IOError, "could not read sorted index entries back")
	}
	return nil
}

// runHeap has the run with the least entry first.
type runHeap []*run

func (h runHeap) Len() int           { return len(h) }
func (h runHeap) Less(i, j int) bool { return bytes.Compare(h[i].entry, h[j].entry) < 0 }
func (h runHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(r any)        { *h = append(*h, r.(*run)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
