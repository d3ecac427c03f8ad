package vfs

import "errors"

// Op is a kind of operation that a Faulty counts and can fail.
type Op uint8

const (
	OpOpen Op = iota
	OpRead
	OpWrite // this and the kinds after it change the disk
	OpSync
	OpTruncate
	OpRemove
	OpRename
	OpSyncDir
	NumOps
)

var (
	errInjected   = errors.New("injected input/output error")
	errPoweredOff = errors.New("the power is off")
)

// Faulty is a file system in memory that fails on request and knows which of
// its data a power cut would spare.
type Faulty struct{ memoryFS }

// faults is the state behind a Faulty. Its methods accept a nil receiver, which injects nothing.
type faults struct {
	counts     [NumOps]int
	failAt     [NumOps]int // the count at which a kind fails
	untilCut   int         // changing operations left, the fatal one included; 0 if no cut is set
	poweredOff bool
	injected   bool
	capacity   int64

	durableFiles  map[string]*inode
	unsyncedLinks []link
}

// NewFaulty returns an empty file system with no fault set.
func NewFaulty() *Faulty {
	return &Faulty{memoryFS{files: map[string]*inode{}, faults: &faults{durableFiles: map[string]*inode{}}}}
}

// FailNth makes the nth operation of a kind from now, counted from 1, fail. It has no
// effect, except that a failed sync does what Linux does: the changes that it was
// to save can still be read, but no later sync saves them.
func (f *Faulty) FailNth(op Op, n int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.faults.failAt[op] = f.faults.counts[op] + n
}

// Count returns how many operations of a kind have been tried.
func (f *Faulty) Count(op Op) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.faults.counts[op]
}

// SetCapacity limits the total size of the files. Zero lifts the limit.
func (f *Faulty) SetCapacity(bytes int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.faults.capacity = bytes
}

// CutPowerAfter makes the nth changing operation from now fail, and every operation after it. Zero calls the cut off.
func (f *Faulty) CutPowerAfter(n int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.faults.untilCut = n
}

// PoweredOff reports whether the cut set by CutPowerAfter has come.
func (f *Faulty) PoweredOff() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.faults.poweredOff
}

// Injected reports whether a failure set by FailNth has come.
func (f *Faulty) Injected() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.faults.injected
}

func (f *faults) admit(op Op) error {
	if f == nil {
		return nil
	}
	f.counts[op]++
	if op >= OpWrite && f.untilCut > 0 {
		f.untilCut--
		f.poweredOff = f.poweredOff || f.untilCut == 0
	}
	switch {
	case f.poweredOff:
		return errPoweredOff
	case f.counts[op] == f.failAt[op]:
		f.injected = true
		return errInjected
	}
	return nil
}

func (f *faults) noteLink(l link) {
	if f != nil {
		f.unsyncedLinks = append(f.unsyncedLinks, l)
	}
}

func (f *faults) syncLinks() {
	if f == nil {
		return
	}
	for _, l := range f.unsyncedLinks {
		l.apply(f.durableFiles)
	}
	f.unsyncedLinks = nil
}
