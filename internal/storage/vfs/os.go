package vfs

import (
	"os"
	"path/filepath"
)

// OS returns the operating system's file system.
func OS() FS { return osFS{} }

type osFS struct{}

var openFlags = [...]int{ReadOnly: os.O_RDONLY, ReadWrite: os.O_RDWR, Create: os.O_RDWR | os.O_CREATE}

func (osFS) Open(name string, mode Mode) (File, error) {
	f, err := os.OpenFile(name, openFlags[mode], 0o644)
	if err != nil {
		return nil, classify(err, "open", name)
	}
	return &osFile{file: f, readOnly: mode == ReadOnly}, nil
}

func (osFS) CreateTemp() (File, error) {
	f, err := os.CreateTemp("", "solidgo-*.tmp")
	if err != nil {
		return nil, classify(err, "create temporary", filepath.Join(os.TempDir(), "solidgo-*.tmp"))
	}
	// Where an open file can be unlinked, not even a killed process leaves it behind.
	return &osFile{file: f, removeAtClose: os.Remove(f.Name()) != nil}, nil
}

func (osFS) Remove(name string) error     { return classify(os.Remove(name), "remove", name) }
func (osFS) Rename(from, to string) error { return classify(os.Rename(from, to), "rename", from) }

func (osFS) SyncDir(name string) error {
	return classify(syncDir(filepath.Dir(name)), "sync the directory of", name)
}

type osFile struct {
	file          *os.File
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
