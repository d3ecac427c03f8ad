package vfs

import (
	"io/fs"
	"os"
	"path/filepath"
)

// OS returns the operating system's file system.
func OS() FS { return osFS{} }

type osFS struct{}

var openFlags = [...]int{
	ReadOnly: os.O_RDONLY, ReadWrite: os.O_RDWR, Create: os.O_RDWR | os.O_CREATE, CreateNew: os.O_RDWR | os.O_CREATE | os.O_EXCL,
}

func (m Mode) permissions() fs.FileMode {
	if m == CreateNew {
		return 0o600
	}
	return 0o644
}

func (osFS) Open(name string, mode Mode) (File, error) {
	f, err := os.OpenFile(name, openFlags[mode], mode.permissions())
	if err != nil {
		return nil, classify(err, "open", name)
	}
	return newOSFile(f, mode, nil)
}

func newOSFile(f *os.File, mode Mode, folder *Folder) (File, error) {
	identity, err := f.Stat()
	if err != nil {
		_ = f.Close() // the first error says more
		return nil, classify(err, "open", f.Name())
	}
	return &osFile{file: f, identity: identity, folder: folder, readOnly: mode == ReadOnly}, nil
}

func (osFS) CreateTemp() (File, error) {
	f, err := os.CreateTemp("", "solidgo-*.tmp")
	if err != nil {
		return nil, classify(err, "create temporary", filepath.Join(os.TempDir(), "solidgo-*.tmp"))
	}
	// Where an open file can be unlinked, not even a killed process leaves it behind.
	return &osFile{file: f, removeAtClose: os.Remove(f.Name()) != nil}, nil
}

func (osFS) Remove(name string) error { return classify(os.Remove(name), "remove", name) }

func (osFS) Rename(from, to string) error { return classify(renameNoReplace(from, to), "create", to) }

// renameByLink is a rename that cannot replace a file. On a file system without hard
// links it can only look first, and so misses a file that appears at that very moment.
func renameByLink(from, to string) error {
	if os.Link(from, to) == nil {
		return os.Remove(from)
	}
	if _, err := os.Lstat(to); err == nil {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

func (osFS) SyncDir(name string) error {
	return classify(syncDir(filepath.Dir(name)), "sync the directory of", name)
}

type osFile struct {
	file          *os.File
	identity      fs.FileInfo // as of the opening; nil for a temporary file
	folder        *Folder     // through which it was opened, or nil
	readOnly      bool
	removeAtClose bool
	mmapWindow    mmapWindow
}

func (f *osFile) ReadAt(b []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(b, offset)
	return n, classify(err, "read", f.file.Name())
}

func (f *osFile) WriteAt(b []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(b, offset)
	return n, classify(err, "write", f.file.Name())
}

func (f *osFile) Size() (int64, error) {
	info, err := f.file.Stat()
	if err != nil {
		return 0, classify(err, "measure", f.file.Name())
	}
	return info.Size(), nil
}

func (f *osFile) Truncate(size int64) error {
	return classify(f.file.Truncate(size), "truncate", f.file.Name())
}

func (f *osFile) Sync() error { return classify(syncData(f.file), "sync", f.file.Name()) }

func (f *osFile) Lock() error {
	busy, err := tryLock(f.file, f.readOnly)
	if busy {
		return lockedError(f.file.Name())
	}
	return classify(err, "lock", f.file.Name())
}

func (f *osFile) Is(other fs.FileInfo) bool { return os.SameFile(f.identity, other) }

func (f *osFile) Close() error {
	f.mmapWindow.close()
	unlock(f.file)
	err := f.file.Close()
	if err == nil && f.removeAtClose {
		err = os.Remove(f.file.Name())
	}
	return classify(err, "close", f.file.Name())
}

// withDescriptor calls do while f cannot be closed.
func withDescriptor(f *os.File, do func(fd uintptr) error) error {
	conn, err := f.SyscallConn()
	if err != nil {
		return err
	}
	if closed := conn.Control(func(fd uintptr) { err = do(fd) }); closed != nil {
		return closed
	}
	return err
}
