package vfs

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestOverwriteIsAWrite(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	f := open(t, OS(), name, Create)
	want := make([]byte, 3*windowBytes+100)
	_, err := f.WriteAt(want, 0)
	must.Succeed(t, err)
	for i, offset := range []int{0, 7, windowBytes - 3, windowBytes, 3*windowBytes + 90, 5, 2 * windowBytes} {
		part := bytes.Repeat([]byte{byte(i + 1)}, 10)
		must.Succeed(t, f.(Overwriter).Overwrite(part, int64(offset)))
		copy(want[offset:], part)
		if got, err := os.ReadFile(name); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("another reader does not see the bytes at %d: %v", offset, err)
		}
	}
	if w := &f.(*osFile).mmapWindow; w.bytes == nil && !w.unusable {
		t.Error("no mapping was tried")
	}
	must.Succeed(t, f.Close())
	if f.(Overwriter).Overwrite([]byte("x"), 0) == nil {
		t.Error("a closed file took a write")
	}
}

func TestOverwriteSurvivesAFault(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	f := open(t, OS(), name, Create)
	must.Succeed(t, f.Truncate(64<<10))
	must.Succeed(t, f.(Overwriter).Overwrite([]byte("one"), 32<<10))
	must.Succeed(t, os.Truncate(name, 0))
	must.Succeed(t, f.(Overwriter).Overwrite([]byte("two"), 32<<10))
	if got, err := os.ReadFile(name); err != nil || !bytes.HasSuffix(got, []byte("two")) {
		t.Errorf("the write after the fault is lost: %v", err)
	}
}

func TestOnlyKnownFileSystemsAreMapped(t *testing.T) {
	for name, want := range map[string]bool{"/dev/shm": true, "/proc": false} {
		f, err := os.Open(name)
		if err != nil {
			t.Skip(err)
		}
		if got := hasCoherentMmap(f.Fd()); got != want {
			t.Errorf("%s: got %v", name, got)
		}
		must.Succeed(t, f.Close())
	}
}
