package simulation

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// A specimen is one database at three moments, and what it holds at the last two.
type specimen struct {
	earlier, killed, closed files
	lines                   []string
	// beforeLast is without the last sync's commit, damage to which looks like a torn write.
	beforeLast []string
}

// newSpecimen leaves a checkpoint with undo, a transaction whose pieces span it, and records in both log files.
func newSpecimen(t *testing.T) (sp specimen) {
	disk := vfs.NewMemory()
	db, err := engine.Open(options(disk))
	must.Succeed(t, err)
	a, b := connect(t, db, engine.SessionOptions{}), connect(t, db, engine.SessionOptions{})
	a.run(t, baseSchema+`;
		CREATE TABLE t0 (id INT PRIMARY KEY, n INT, body TEXT);
		CREATE TABLE t1 (id INT PRIMARY KEY, n INT, body TEXT);
		CREATE INDEX t0_n ON t0 (n);
		INSERT INTO t0 SELECT i, i, repeat('a', i % 50) FROM generate_series(1, 300) i;
		CHECKPOINT`)
	sp.earlier = filesOn(t, disk)
	b.run(t, "BEGIN; INSERT INTO t1 SELECT i, i, repeat('b', 45000) FROM generate_series(1, 3) i")
	a.run(t, "UPDATE t0 SET n = -n WHERE id % 3 = 0; CHECKPOINT; DELETE FROM t0 WHERE id < 20")
	b.run(t, "COMMIT")
	sp.beforeLast, _, err = dump(a)
	must.Succeed(t, err)
	a.run(t, "INSERT INTO journal (source, item, n) VALUES (1, 2, 3)")
	sp.killed = filesOn(t, disk)
	sp.lines, _, err = dump(a)
	must.Succeed(t, cmp.Or(err, a.Close(), b.Close(), db.Close()))
	if sp.closed = filesOn(t, disk); len(sp.closed) != 1 {
		t.Fatalf("a clean close left %d files", len(sp.closed))
	}
	return sp
}

func (f files) with(name string, data []byte) files {
	changed := maps.Clone(f)
	if changed[name] = data; data == nil {
		delete(changed, name)
	}
	return changed
}

// examine opens damaged files and returns their lines, or XX001. It does not
// check integrity first, since a query must notice damage by itself.
func (sp specimen) examine(t *testing.T, damaged files) (lines []string, err error) {
	disk := damaged.disk(t)
	db, err := engine.Open(options(disk))
	if err != nil {
		sp.wantNothingLost(t, damaged, filesOn(t, disk))
		return nil, err
	}
	s := connect(t, db, engine.SessionOptions{})
	lines, _, err = dump(s)
	fault := s.Check(ctx)
	if err != nil && fault == nil {
		t.Errorf("the integrity check passed, but a query gave %v", err)
	}
	for _, other := range []error{fault, s.Close(), db.Close()} {
		if other != nil && !sqlerr.Is(other, sqlerr.DataCorrupted) {
			return nil, other
		}
	}
	return lines, err
}

// wantNothingLost checks files that were refused. If the damage came to light
// only after replay, the log may have lost its unused end, but no record.
func (sp specimen) wantNothingLost(t *testing.T, before, after files) {
	if maps.EqualFunc(before, after, bytes.Equal) {
		return
	}
	if !bytes.Equal(before[dataFile], after[dataFile]) {
		t.Fatal("a data file that was refused was changed")
	}
	_, s := open(t, options(after.with(dataFile, sp.killed[dataFile]).disk(t)))
	if lines, _, err := dump(s); err != nil || !slices.Equal(lines, sp.lines) {
		t.Fatalf("the log of a refused database was spoilt: %v%s", err, difference(lines, sp.lines))
	}
}

// judge requires the right answer or XX001, and reports whether it was XX001.
func (sp specimen) judge(t *testing.T, what string, damaged files, lastMayGo bool) bool {
	t.Helper()
	lines, err := sp.examine(t, damaged)
	switch {
	case sqlerr.Is(err, sqlerr.DataCorrupted):
		return true
	case err != nil:
		t.Fatalf("%s: %v", what, err)
	case !slices.Equal(lines, sp.lines) && !(lastMayGo && slices.Equal(lines, sp.beforeLast)):
		t.Fatalf("%s: a wrong answer:%s", what, difference(lines, sp.lines))
	}
	return false
}

func (sp specimen) eachFile(visit func(original files, name string, data []byte)) {
	visit(sp.closed, dataFile, sp.closed[dataFile])
	for _, name := range allFiles {
		visit(sp.killed, name, sp.killed[name])
	}
}

func TestFlippedBytes(t *testing.T) {
	t.Parallel()
	sp, random := newSpecimen(t), rand.New(rand.NewPCG(1, 1))
	sp.eachFile(func(original files, name string, data []byte) {
		end, refused := len(bytes.TrimRight(data, "\x00")), 0
		// Headers and the last records are small, so they get places of their own.
		places := []int{0, 16, 20, 24, 32, 40, 48, 52, 56, 60, 508, 512, 520, pager.PageSize + 40, end - 1, end - 30, end - 60, end - 90}
		for at := 0; at < len(data); at += 1 + random.IntN(len(data)/40) {
			places = append(places, at)
		}
		for _, at := range places {
			flipped := bytes.Clone(data)
			flipped[at] ^= 1 << random.IntN(8)
			if sp.judge(t, fmt.Sprintf("byte %d of %s", at, name), original.with(name, flipped), name != dataFile && at >= end-60) {
				refused++
			}
		}
		if refused < 10 {
			t.Errorf("only %d flips in %s were noticed", refused, name)
		}
	})
}

func TestTruncatedFiles(t *testing.T) {
	t.Parallel()
	sp := newSpecimen(t)
	sp.eachFile(func(original files, name string, data []byte) {
		sizes := []int{1, 511, 512, 513, 600, 700, len(data) - 1}
		for size := 4096; size < len(data); size += 3 * 4096 {
			sizes = append(sizes, size)
		}
		for _, size := range sizes {
			sp.judge(t, fmt.Sprintf("%s cut to %d bytes", name, size), original.with(name, data[:size]), false)
		}
	})
}

// A lost or misdirected write leaves a page whose own checksum is good.
func TestStaleAndMisplacedPages(t *testing.T) {
	t.Parallel()
	sp, refused := newSpecimen(t), 0
	for _, original := range []files{sp.killed, sp.closed} {
		data := original[dataFile]
		for at := 0; at+pager.PageSize <= len(data); at += pager.PageSize {
			for _, source := range [][]byte{sp.earlier[dataFile][min(at, len(sp.earlier[dataFile])):], data[at+pager.PageSize:]} {
				changed := bytes.Clone(data)
				copy(changed[at:at+pager.PageSize], source)
				if sp.judge(t, fmt.Sprint("the page at ", at), original.with(dataFile, changed), false) {
					refused++
				}
			}
		}
	}
	if refused < 20 {
		t.Errorf("only %d wrong pages were noticed", refused)
	}
}

func TestLostFilesAreNoticed(t *testing.T) {
	t.Parallel()
	sp, other := newSpecimen(t), newSpecimen(t)
	cases := map[string]files{
		"no log":            {dataFile: sp.killed[dataFile]},
		"an empty database": sp.killed.with(dataFile, []byte{}),
		"an older log":      sp.earlier.with(dataFile, sp.killed[dataFile]),
		"a foreign log":     other.killed.with(dataFile, sp.killed[dataFile]),
	}
	for _, name := range logFiles {
		cases[name+" missing"] = sp.killed.with(name, nil)
		cases[name+" empty"] = sp.killed.with(name, []byte{})
		cases[name+" blank"] = sp.killed.with(name, make([]byte, vfs.SectorSize))
		cases[name+" foreign"] = sp.killed.with(name, other.killed[name])
	}
	for what, damaged := range cases {
		for _, readOnly := range []bool{false, true} {
			o := options(damaged.disk(t))
			o.ReadOnly = readOnly
			if _, err := engine.Open(o); !sqlerr.Is(err, sqlerr.DataCorrupted) {
				t.Errorf("%s: got %v, want XX001", what, err)
			}
			if !maps.EqualFunc(filesOn(t, o.FS), damaged, bytes.Equal) {
				t.Errorf("%s: the files were changed", what)
			}
		}
	}
}

func TestLeftoverLogIsIgnored(t *testing.T) {
	t.Parallel()
	sp, other := newSpecimen(t), newSpecimen(t)
	if sp.judge(t, "a restored file", other.killed.with(dataFile, sp.closed[dataFile]), false) {
		t.Error("a file that was restored over a crashed database was refused")
	}
	if lines, err := sp.examine(t, sp.killed.with(dataFile, nil)); err != nil || lines != nil {
		t.Errorf("in place of a removed file came %q, %v", lines, err)
	}
}

// A page that was damaged in memory has a good checksum. Its rows may then be
// wrong, but the engine must neither hang nor blame itself.
func TestMalformedPageWithGoodChecksum(t *testing.T) {
	t.Parallel()
	sp, random, refused := newSpecimen(t), rand.New(rand.NewPCG(2, 2)), 0
	for round := range 300 {
		disk := sp.closed.disk(t)
		p, blob, err := pager.Open(disk, dataFile, pager.Options{Mode: vfs.ReadWrite})
		must.Succeed(t, err)
		id, at := pager.PageID(1+random.IntN(12)), pager.ChecksumBytes+random.IntN([]int{30, 100, 8000}[round%3])
		if page, err := p.Write(id); err == nil {
			page.Modify()[at] ^= 1 << random.IntN(8)
			page.Release()
		}
		must.Succeed(t, cmp.Or(p.Begin().Finish(blob), p.Close()))
		if err := readWriteAndCheck(disk); sqlerr.Is(err, sqlerr.DataCorrupted) {
			refused++
		} else if sqlerr.Is(err, sqlerr.InternalError) {
			t.Errorf("byte %d of page %d: %v", at, id, err)
		}
	}
	if refused < 50 {
		t.Errorf("only %d malformed pages were noticed", refused)
	}
}

func readWriteAndCheck(disk vfs.FS) error {
	db, err := engine.Open(options(disk))
	if err != nil {
		return err
	}
	defer db.Close()
	c, err := db.Connect(engine.SessionOptions{})
	if err != nil {
		return err
	}
	defer c.Close()
	s := session{c}
	_, _, err = dump(s)
	return cmp.Or(err, s.exec("UPDATE t0 SET n = n + 1, body = body || 'x'; DELETE FROM t1"), s.Check(ctx))
}
