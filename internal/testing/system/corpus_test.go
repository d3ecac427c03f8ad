package system

import (
	"compress/gzip"
	"database/sql"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/sqltest"
)

// corpusFolder returns a folder of public test files, which are not part of the project.
func corpusFolder(t *testing.T, name string) string {
	root := os.Getenv("SOLIDGO_CORPUS")
	if root == "" {
		t.Skip("set SOLIDGO_CORPUS to the folder that holds sqllogictest/ and samples/")
	}
	return filepath.Join(root, name)
}

func readGzip(t *testing.T, path string) string {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// TestCorpusSQLLogic runs every record of SQLite's sqllogictest scripts that PostgreSQL passes.
func TestCorpusSQLLogic(t *testing.T) {
	const portableRecords = 332_412
	folder := corpusFolder(t, "sqllogictest")
	list, err := os.ReadFile(filepath.Join(folder, "not-portable.txt"))
	if err != nil {
		t.Fatal(err)
	}
	notPortable := map[string]bool{} // by path:line
	for line := range strings.Lines(string(list)) {
		place, _, _ := strings.Cut(line, "#")
		notPortable[strings.TrimSpace(place)] = true
	}

	var ran, leftOut atomic.Int64 // records run, and scripts that -run did not select
	t.Cleanup(func() {
		if leftOut.Load() == 0 && ran.Load() != portableRecords {
			t.Errorf("ran %d records, want %d", ran.Load(), portableRecords)
		}
	})
	err = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, err error) error {
		name, isScript := strings.CutSuffix(path, ".gz")
		if err != nil || !isScript {
			return err
		}
		leftOut.Add(1)
		t.Run(name, func(t *testing.T) {
			leftOut.Add(-1)
			t.Parallel()
			db := newScriptDatabase(t)
			ran.Add(int64(runScript(t, name, sqltest.Script{
				Text:   readGzip(t, filepath.Join(folder, path)),
				Corpus: true,
				Skip:   func(line int) bool { return notPortable[name+":"+strconv.Itoa(line)] },
			}, db)))
			if err := dbtest.Check(db.connector); err != nil {
				t.Errorf("after the script: %v", err)
			}
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// TestCorpusChinook loads a script written for PostgreSQL, and expects what PostgreSQL then holds.
func TestCorpusChinook(t *testing.T) {
	text := readGzip(t, filepath.Join(corpusFolder(t, "samples"), "Chinook_PostgreSql.sql.gz"))
	_, script, found := strings.Cut(text, `\c chinook;`)
	if !found {
		t.Fatal(`the script has no \c line`)
	}
	path := filepath.Join(t.TempDir(), "chinook.db")
	open := func() *sql.DB {
		db, err := sql.Open("solidgo", path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { db.Close() })
		return db
	}
	db := open()
	if _, err := db.Exec(script); err != nil {
		t.Fatal(err)
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}

	db = open()
	for query, want := range map[string]string{
		"SELECT COUNT(*) FROM album":          "347",
		"SELECT COUNT(*) FROM artist":         "275",
		"SELECT COUNT(*) FROM customer":       "59",
		"SELECT COUNT(*) FROM employee":       "8",
		"SELECT COUNT(*) FROM genre":          "25",
		"SELECT COUNT(*) FROM invoice":        "412",
		"SELECT COUNT(*) FROM invoice_line":   "2240",
		"SELECT COUNT(*) FROM media_type":     "5",
		"SELECT COUNT(*) FROM playlist":       "18",
		"SELECT COUNT(*) FROM playlist_track": "8715",
		"SELECT COUNT(*) FROM track":          "3503",

		"SELECT SUM(total) FROM invoice":                      "2328.60",
		"SELECT SUM(unit_price * quantity) FROM invoice_line": "2328.60",
		"SELECT SUM(milliseconds) FROM track":                 "1378778040",
		"SELECT MIN(invoice_date) FROM invoice":               "2021-01-01T00:00:00Z",
		"SELECT MAX(invoice_date) FROM invoice":               "2025-12-22T00:00:00Z",
		"SELECT city FROM customer WHERE customer_id = 54":    "Edinburgh",
	} {
		var got string
		if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", query, got, err, want)
		}
	}
}
