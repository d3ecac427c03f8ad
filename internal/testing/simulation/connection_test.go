package simulation

import (
	"cmp"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/value"
)

const dataFile = "test.db"

var (
	ctx      = context.Background()
	logFiles = []string{dataFile + "-wal0", dataFile + "-wal1"}
	allFiles = append([]string{dataFile}, logFiles...)
)

// session is a connection that never waits for a lock.
type session struct{ *engine.Session }

// query runs a text and returns the rows of its first result, with | between the columns.
func (s session) query(text string, args ...value.Value) (rows []string, err error) {
	script, err := s.Prepare(text)
	if err != nil {
		return nil, err
	}
	var results engine.Results
	if err := s.Query(ctx, script, args, &results); err != nil {
		return nil, err
	}
	for {
		row, ok, err := results.Next()
		if !ok {
			return rows, cmp.Or(err, results.Close())
		}
		var line []byte
		for i, v := range row {
			if i > 0 {
				line = append(line, '|')
			}
			line = append(line, value.Format(v, results.Columns()[i].Type, results.Zone())...)
		}
		rows = append(rows, string(line))
	}
}

func (s session) exec(text string, args ...value.Value) error {
	script, err := s.Prepare(text)
	if err == nil {
		_, err = s.Exec(ctx, script, args)
	}
	return err
}

func (s session) run(t testing.TB, text string) {
	t.Helper()
	if err := s.exec(text); err != nil {
		t.Fatalf("%.100s: %v", text, err)
	}
}

// want requires the rows of a query, with a semicolon between them.
func (s session) want(t testing.TB, text, rows string) {
	t.Helper()
	if got, err := s.query(text); err != nil || strings.Join(got, ";") != rows {
		t.Errorf("%s\n got %q, %v\nwant %q", text, strings.Join(got, ";"), err, rows)
	}
}

func connect(t testing.TB, db *engine.Database, o engine.SessionOptions) session {
	t.Helper()
	s, err := db.Connect(o)
	must.Succeed(t, err)
	return session{s}
}

func options(disk vfs.FS) engine.Options {
	return engine.Options{FS: disk, Path: dataFile, Manual: true}
}

// open opens a database with one connection, and closes both when the test ends.
func open(t testing.TB, o engine.Options) (*engine.Database, session) {
	t.Helper()
	db, err := engine.Open(o)
	must.Succeed(t, err)
	s := connect(t, db, engine.SessionOptions{})
	must.Succeed(t, db.Close())
	t.Cleanup(func() { must.Succeed(t, s.Close()) })
	return db, s
}

func wantCode(t testing.TB, err error, code string) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
}

// readFile returns nil for a file that is missing.
func readFile(t testing.TB, disk vfs.FS, name string) []byte {
	t.Helper()
	f, err := disk.Open(name, vfs.ReadOnly)
	if sqlerr.Is(err, sqlerr.UndefinedFile) {
		return nil
	}
	must.Succeed(t, err)
	defer f.Close()
	size, err := f.Size()
	must.Succeed(t, err)
	data := make([]byte, size)
	_, err = io.ReadFull(io.NewSectionReader(f, 0, size), data)
	must.Succeed(t, err)
	return data
}

// files are the contents of a database's files, by name.
type files map[string][]byte

func filesOn(t testing.TB, disk vfs.FS) files {
	t.Helper()
	found := files{}
	for _, name := range allFiles {
		if data := readFile(t, disk, name); data != nil {
			found[name] = data
		}
	}
	return found
}

func (f files) disk(t testing.TB) vfs.FS {
	t.Helper()
	disk := vfs.NewMemory()
	for name, data := range f {
		file, err := disk.Open(name, vfs.Create)
		must.Succeed(t, err)
		_, err = file.WriteAt(data, 0)
		must.Succeed(t, cmp.Or(err, file.Close()))
	}
	return disk
}
