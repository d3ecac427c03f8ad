package vfs

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
)

// change is a write, or with no data a truncation to offset.
type change struct {
	offset int
	data   []byte
}

func (c change) clone() change { return change{c.offset, bytes.Clone(c.data)} }

func (c change) apply(file []byte) []byte {
	if missing := c.offset + len(c.data) - len(file); missing > 0 {
		file = append(file, make([]byte, missing)...)
	}
	if c.data == nil {
		return file[:c.offset]
	}
	copy(file[c.offset:], c.data)
	return file
}

// link is a change to the directory: a creation has no from, a removal no to.
type link struct {
	from, to string
	node     *inode
}

func (l link) apply(files map[string]*inode) {
	if files[l.from] == l.node {
		delete(files, l.from)
	}
	if l.to != "" {
		files[l.to] = l.node
	}
}

// Crash returns what a power cut now would leave: all that was synced, and a
// part chosen by seed of the other sectors, truncations and directory entries.
func (f *Faulty) Crash(seed uint64) *Faulty {
	f.mu.Lock()
	defer f.mu.Unlock()
	random := rand.New(rand.NewPCG(seed, 0))
	files := maps.Clone(f.faults.durableFiles)
	for _, l := range f.faults.unsyncedLinks {
		if random.IntN(2) == 0 {
			l.apply(files)
		}
	}
	after := NewFaulty()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		data := files[name].survivingData(random)
		after.files[name] = &inode{data: data, durable: bytes.Clone(data)}
	}
	after.faults.durableFiles = maps.Clone(after.files)
	return after
}

// survivingData picks each unsynced change on its own, so a later one may survive an earlier.
func (n *inode) survivingData(random *rand.Rand) []byte {
	data := bytes.Clone(n.durable)
	survival := [...]float64{0, 0.2, 0.5, 0.9, 1}[random.IntN(5)]
	for _, c := range n.unsynced {
		if c.data != nil && random.IntN(4) == 0 {
			data = c.applyTorn(data, random)
		} else if random.Float64() < survival {
			data = c.apply(data)
		}
	}
	return data
}

func (c change) applyTorn(file []byte, random *rand.Rand) []byte {
	for len(c.data) > 0 {
		sector := change{c.offset, c.data[:min(len(c.data), SectorSize-c.offset%SectorSize)]}
		c = change{c.offset + len(sector.data), c.data[len(sector.data):]}
		switch random.IntN(4) {
		case 0:
		case 1: // the new size reached the disk, but not the data
			file = change{offset: max(len(file), c.offset)}.apply(file)
		default:
			file = sector.apply(file)
		}
	}
	return file
}

// Clone returns what a killed process would leave: everything, with no lock
// held, and what was not synced still open to a later Crash.
func (f *Faulty) Clone() *Faulty {
	f.mu.Lock()
	defer f.mu.Unlock()
	copies := map[*inode]*inode{}
	copyOf := func(n *inode) *inode {
		if copies[n] == nil {
			copies[n] = &inode{data: bytes.Clone(n.data), durable: bytes.Clone(n.durable), unsynced: slices.Clone(n.unsynced)}
		}
		return copies[n]
	}
	after := NewFaulty()
	for name, n := range f.files {
		after.files[name] = copyOf(n)
	}
	for name, n := range f.faults.durableFiles {
		after.faults.durableFiles[name] = copyOf(n)
	}
	for _, l := range f.faults.unsyncedLinks {
		after.faults.noteLink(link{l.from, l.to, copyOf(l.node)})
	}
	return after
}
