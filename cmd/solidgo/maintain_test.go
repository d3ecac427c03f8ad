package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestDumpDoesNotReplaceAFileThatAppears(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.sql")
	err := writeNewFile(path, func(io.Writer) error { return os.WriteFile(path, []byte("mine"), 0o600) })
	left, _ := os.ReadDir(filepath.Dir(path))
	if kept, _ := os.ReadFile(path); !errors.Is(err, fs.ErrExist) || string(kept) != "mine" || len(left) != 1 {
		t.Errorf("got %v, and left %v with %q", err, left, kept)
	}
}
