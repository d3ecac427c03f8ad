package vfs

import (
	"errors"
	"io"
	"io/fs"
	"sync"
)

var errNoSpace = errors.New("no space left on device")

// NewMemory returns an empty file system in memory.
func NewMemory() FS { return &memoryFS{files: map[string]*inode{}} }

// memoryFS is a flat name space. One mutex guards it and all its files.
type memoryFS struct {
	mu     sync.Mutex
	files  map[string]*inode
	faults *faults // nil unless this is a Faulty
}

type inode struct {
	data    []byte
	readers int  // shared locks
	writer  bool // the exclusive lock

	// Kept only by a Faulty.
	durable  []byte
	unsynced []change
}

func (m *memoryFS) Open(name string, mode Mode) (File, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.faults.admit(OpOpen); err != nil {
		return nil, classify(err, "open", name)
	}
	node := m.files[name]
	if node != nil && mode == CreateNew {
		return nil, classify(fs.ErrExist, "open", name)
	} else if node == nil {
		if mode != Create && mode != CreateNew {
			return nil, classify(fs.ErrNotExist, "open", name)
		}
		node = &inode{}
		m.files[name] = node
		m.faults.noteLink(link{to: name, node: node})
	}
	return &memoryFile{fs: m, node: node, name: name, readOnly: mode == ReadOnly}, nil
}

func (m *memoryFS) CreateTemp() (File, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	const name = "temporary"
	if err := m.faults.admit(OpOpen); err != nil {
		return nil, classify(err, "create", name)
	}
	return &memoryFile{fs: m, node: &inode{}, name: name, temporary: true}, nil
}

func (m *memoryFS) Remove(name string) error {
	return classify(m.relink(OpRemove, link{from: name}), "remove", name)
}

func (m *memoryFS) Rename(from, to string) error {
	return classify(m.relink(OpRename, link{from: from, to: to}), "create", to)
}

func (m *memoryFS) relink(op Op, l link) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.faults.admit(op); err != nil {
		return err
	}
	if l.node = m.files[l.from]; l.node == nil {
		return fs.ErrNotExist
	}
	if m.files[l.to] != nil {
		return fs.ErrExist
	}
	l.apply(m.files)
	m.faults.noteLink(l)
	return nil
}

func (m *memoryFS) SyncDir(name string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.faults.admit(OpSyncDir); err != nil {
		return classify(err, "sync the directory of", name)
	}
	m.faults.syncLinks()
	return nil
}

// hasRoom reports whether node may grow to size.
func (m *memoryFS) hasRoom(node *inode, size int) bool {
	if m.faults == nil || m.faults.capacity == 0 || size <= len(node.data) {
		return true
	}
	for _, other := range m.files {
		if other != node {
			size += len(other.data)
		}
	}
	return int64(size) <= m.faults.capacity
}

type memoryFile struct {
	fs                                  *memoryFS
	node                                *inode
	name                                string
	readOnly, temporary, locked, closed bool
}

// do runs one operation under the file system's mutex.
func (f *memoryFile) do(op Op, verb string, run func() error) error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	err := fs.ErrClosed
	if !f.closed {
		err = f.fs.faults.admit(op)
	}
	if op == OpSync && err == errInjected {
		f.node.unsynced = nil
	}
	if err == nil {
		err = run()
	}
	return classify(err, verb, f.name)
}

func (f *memoryFile) ReadAt(b []byte, offset int64) (n int, err error) {
	err = f.do(OpRead, "read", func() error {
		if offset < 0 {
			return fs.ErrInvalid
		}
		if n = copy(b, f.node.data[min(offset, int64(len(f.node.data))):]); n < len(b) {
			return io.EOF
		}
		return nil
	})
	return n, err
}

func (f *memoryFile) WriteAt(b []byte, offset int64) (int, error) {
	if len(b) == 0 {
		return 0, nil
	}
	if err := f.do(OpWrite, "write", func() error { return f.change(change{int(offset), b}) }); err != nil {
		return 0, err
	}
	return len(b), nil
}

func (f *memoryFile) Truncate(size int64) error {
	return f.do(OpTruncate, "truncate", func() error { return f.change(change{offset: int(size)}) })
}

func (f *memoryFile) change(c change) error {
	switch {
	case f.readOnly:
		return fs.ErrPermission
	case c.offset < 0:
		return fs.ErrInvalid
	case !f.fs.hasRoom(f.node, c.offset+len(c.data)):
		return errNoSpace
	}
	f.node.data = c.apply(f.node.data)
	if f.fs.faults != nil && !f.temporary {
		f.node.unsynced = append(f.node.unsynced, c.clone())
	}
	return nil
}

func (f *memoryFile) Sync() error {
	return f.do(OpSync, "sync", func() error {
		for _, c := range f.node.unsynced {
			f.node.durable = c.apply(f.node.durable)
		}
		f.node.unsynced = nil
		return nil
	})
}

func (f *memoryFile) Size() (size int64, err error) {
	err = f.do(OpRead, "measure", func() error {
		size = int64(len(f.node.data))
		return nil
	})
	return size, err
}

func (f *memoryFile) Lock() error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	switch {
	case f.locked:
	case f.node.writer || !f.readOnly && f.node.readers > 0:
		return lockedError(f.name)
	case f.readOnly:
		f.node.readers++
	default:
		f.node.writer = true
	}
	f.locked = true
	return nil
}

func (f *memoryFile) Status() Status {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	if f.fs.files[f.name] == f.node {
		return Status{Name: InPlace}
	}
	for _, node := range f.fs.files {
		if node == f.node {
			return Status{Name: Moved}
		}
	}
	return Status{Name: Deleted}
}

func (*memoryFile) SetAccess(Access) {}

func (*memoryFile) Is(fs.FileInfo) bool { return false }

func (f *memoryFile) Close() error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	switch {
	case f.closed:
		return classify(fs.ErrClosed, "close", f.name)
	case f.locked && f.readOnly:
		f.node.readers--
	case f.locked:
		f.node.writer = false
	}
	f.closed = true
	return nil
}
