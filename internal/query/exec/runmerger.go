package exec

import (
	"bytes"
	"cmp"
	"slices"
)

// minFanIn is the fewest runs merged at once, however little memory there is.
const minFanIn = 16

// runMerger merges the sorted runs that lie end to end in a file.
type runMerger struct {
	file   spillFile
	output spillFile // of a pass that makes fewer, longer runs
	ends   []int64

	heap    []*runReader // least first
	started bool         // the top of the heap has been returned
}

type runReader struct {
	spillReader
	end int64 // also orders equal keys
}

func (m *runMerger) endRun() { m.ends = append(m.ends, m.file.size()) }

func (m *runMerger) reset() {
	m.file.reset()
	m.output.reset()
	m.ends, m.heap = nil, nil
}

// start merges until the buffers of all runs fit in memory, and readies next.
func (m *runMerger) start() {
	p := m.file.program
	fanIn := int(min(max(p.workMemory()/spillBufferBytes, minFanIn), 1<<16))
	for len(m.ends) > fanIn {
		var merged []int64
		var start int64
		for ends := range slices.Chunk(m.ends, fanIn) {
			m.open(start, ends)
			for r := m.next(); r != nil; r = m.next() {
				p.Tick()
				m.output.add(r.key, r.row)
			}
			start, merged = ends[len(ends)-1], append(merged, m.output.size())
		}
		m.file.reset()
		m.file, m.output, m.ends = m.output, m.file, merged
	}
	m.open(0, m.ends)
}

func (m *runMerger) open(start int64, ends []int64) {
	m.heap, m.started = m.heap[:0], false
	for _, end := range ends {
		if r := (&runReader{spillReader{offset: start}, end}); r.next(&m.file, end) {
			m.heap = append(m.heap, r)
		}
		start = end
	}
	slices.SortFunc(m.heap, compareRuns)
}

func compareRuns(a, b *runReader) int {
	if order := bytes.Compare(a.key, b.key); order != 0 {
		return order
	}
	return cmp.Compare(a.end, b.end)
}

// next returns the reader that is on the next record, or nil.
func (m *runMerger) next() *runReader {
	if m.started && len(m.heap) > 0 {
		if top := m.heap[0]; !top.next(&m.file, top.end) {
			last := len(m.heap) - 1
			m.heap[0], m.heap = m.heap[last], m.heap[:last]
		}
		m.siftDown()
	}
	if m.started = true; len(m.heap) == 0 {
		return nil
	}
	return m.heap[0]
}

func (m *runMerger) siftDown() {
	h := m.heap
	for parent, child := 0, 1; child < len(h); parent, child = child, 2*child+1 {
		if child+1 < len(h) && compareRuns(h[child+1], h[child]) < 0 {
			child++
		}
		if compareRuns(h[parent], h[child]) < 0 {
			return
		}
		h[parent], h[child] = h[child], h[parent]
	}
}
