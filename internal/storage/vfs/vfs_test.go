package vfs

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func wantCode(t *testing.T, err error, code string) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
}

func open(t *testing.T, files FS, name string, mode Mode) File {
	t.Helper()
	f, err := files.Open(name, mode)
	must.Succeed(t, err)
	t.Cleanup(func() { f.Close() })
	return f
}

func write(f File, text string, offset int64) error {
	_, err := f.WriteAt([]byte(text), offset)
	return err
}

func content(t *testing.T, f File) string {
	t.Helper()
	size, err := f.Size()
	must.Succeed(t, err)
	b := make([]byte, size+1)
	n, err := f.ReadAt(b, 0)
	if err != io.EOF {
		t.Fatalf("reading past the end gave %v", err)
	}
	return string(b[:n])
}

func eachFS(t *testing.T, test func(t *testing.T, files FS, name string)) {
	for kind, files := range map[string]FS{"os": OS(), "memory": NewMemory(), "faulty": NewFaulty()} {
		t.Run(kind, func(t *testing.T) { test(t, files, filepath.Join(t.TempDir(), "file")) })
	}
}

func TestFiles(t *testing.T) {
	eachFS(t, func(t *testing.T, files FS, name string) {
		if _, err := files.Open(name, ReadWrite); !errors.Is(err, fs.ErrNotExist) || !sqlerr.Is(err, sqlerr.UndefinedFile) {
			t.Fatalf("opening a missing file gave %v", err)
		}
		f := open(t, files, name, Create)
		must.Succeed(t, write(f, "abcdef", 2))
		must.Succeed(t, f.Truncate(4))
		must.Succeed(t, write(f, "z", 5))
		must.Succeed(t, f.Sync())
		must.Succeed(t, f.Close())
		wantCode(t, write(f, "x", 0), sqlerr.IOError)
		must.Succeed(t, files.Rename(name, name+"2"))
		must.Succeed(t, files.SyncDir(name))
		f = open(t, files, name+"2", ReadOnly)
		if got := content(t, f); got != "\x00\x00ab\x00z" {
			t.Fatalf("file holds %q", got)
		}
		wantCode(t, write(f, "x", 0), sqlerr.IOError)
		must.Succeed(t, f.Close())
		must.Succeed(t, files.Remove(name+"2"))
		wantCode(t, files.Remove(name+"2"), sqlerr.UndefinedFile)
	})
}

func TestLocks(t *testing.T) {
	eachFS(t, func(t *testing.T, files FS, name string) {
		writer := open(t, files, name, Create)
		must.Succeed(t, writer.Lock())
		wantCode(t, open(t, files, name, ReadWrite).Lock(), sqlerr.ObjectInUse)
		wantCode(t, open(t, files, name, ReadOnly).Lock(), sqlerr.ObjectInUse)
		must.Succeed(t, writer.Close())
		must.Succeed(t, open(t, files, name, ReadOnly).Lock())
		must.Succeed(t, open(t, files, name, ReadOnly).Lock())
		wantCode(t, open(t, files, name, ReadWrite).Lock(), sqlerr.ObjectInUse)
	})
}

func TestTempLeavesNothing(t *testing.T) {
	eachFS(t, func(t *testing.T, files FS, name string) {
		t.Setenv("TMPDIR", filepath.Dir(name))
		t.Setenv("TMP", filepath.Dir(name))
		f, err := files.CreateTemp()
		must.Succeed(t, err)
		must.Succeed(t, write(f, "spill", 0))
		if got := content(t, f); got != "spill" {
			t.Fatalf("file holds %q", got)
		}
		must.Succeed(t, f.Close())
		if left, err := os.ReadDir(filepath.Dir(name)); err != nil || len(left) > 0 {
			t.Fatalf("left behind: %v, %v", left, err)
		}
	})
}

func TestInjectedFaults(t *testing.T) {
	files := NewFaulty()
	f := open(t, files, "a", Create)
	files.FailNth(OpWrite, 2)
	must.Succeed(t, write(f, "1", 0))
	wantCode(t, write(f, "2", 1), sqlerr.IOError)
	must.Succeed(t, write(f, "3", 2))
	files.SetCapacity(4)
	wantCode(t, write(f, "45", 3), sqlerr.DiskFull)
	must.Succeed(t, write(f, "4", 3))
	if got := content(t, f); got != "1\x0034" || files.Count(OpWrite) != 5 {
		t.Fatalf("file holds %q after %d writes", got, files.Count(OpWrite))
	}
	files.CutPowerAfter(2)
	must.Succeed(t, f.Sync())
	wantCode(t, f.Sync(), sqlerr.IOError)
	if _, err := f.Size(); err == nil || !files.PoweredOff() {
		t.Fatal("the disk works after the power cut")
	}
}

func TestCrashKeepsSyncedAndPartOfTheRest(t *testing.T) {
	files := NewFaulty()
	f := open(t, files, "a", Create)
	must.Succeed(t, write(f, string(bytes.Repeat([]byte("o"), 4*SectorSize)), 0))
	must.Succeed(t, f.Sync())
	must.Succeed(t, files.SyncDir("a"))
	must.Succeed(t, write(f, string(bytes.Repeat([]byte("n"), 2*SectorSize)), SectorSize))
	must.Succeed(t, write(f, string(bytes.Repeat([]byte("n"), SectorSize)), 3*SectorSize))
	open(t, files, "b", Create)

	outcomes, entries := map[string]bool{}, map[bool]bool{}
	for seed := range uint64(400) {
		after := files.Crash(seed)
		got := content(t, open(t, after, "a", ReadOnly))
		if got != content(t, open(t, files.Clone().Crash(seed), "a", ReadOnly)) {
			t.Fatalf("seed %d does not repeat", seed)
		}
		outcomes[string([]byte{got[0], got[SectorSize], got[2*SectorSize], got[3*SectorSize]})] = true
		_, err := after.Open("b", ReadOnly)
		entries[err == nil] = true
	}
	if len(outcomes) != 8 || !outcomes["oooo"] || !outcomes["onnn"] || len(entries) != 2 {
		t.Fatalf("sectors: %v, entry survived: %v", outcomes, entries)
	}
}
