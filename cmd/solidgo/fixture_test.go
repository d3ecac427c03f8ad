package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

// copyOfFixture copies a folder of testdata that the first release wrote, and returns the path of its database.
func copyOfFixture(t *testing.T, name string) string {
	t.Helper()
	folder := t.TempDir()
	must.Succeed(t, os.CopyFS(folder, os.DirFS("../../testdata/"+name)))
	return filepath.Join(folder, "test.db")
}

// fixtureDatabase returns the data source of such a copy, with relaxed commits.
func fixtureDatabase(t *testing.T, name string) string {
	t.Helper()
	return copyOfFixture(t, name) + "?durability=relaxed"
}
