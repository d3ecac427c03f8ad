package wal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func wantCode(t testing.TB, err error, code string) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
}

const keptBytes = 100_000

var fileNames = [...]string{"test.db-wal0", "test.db-wal1"}

func options(from Position) Options { return Options{Path: "test.db", From: from, SyncInterval: -1} }

// fileAnchor keeps the log's id in a file of its own.
type fileAnchor struct {
	fs   vfs.FS
	name string
	id   [16]byte
}

func (a *fileAnchor) LogID() [16]byte { return a.id }

func (a *fileAnchor) FileStatus() (vfs.Status, error) { return vfs.Status{}, nil }

func (a *fileAnchor) SetLogID(id [16]byte) error {
	a.id = id
	f, err := a.fs.Open(a.name, vfs.Create)
	if err != nil {
		return err
	}
	defer f.Close()
	if _, err := f.WriteAt(id[:], 0); err != nil {
		return err
	}
	return cmp.Or(f.Sync(), a.fs.SyncDir(a.name))
}

func anchored(fs vfs.FS, o Options) (Options, error) {
	a := &fileAnchor{fs: fs, name: o.Path}
	o.Anchor = a
	f, err := fs.Open(o.Path, vfs.ReadOnly)
	if sqlerr.Is(err, sqlerr.UndefinedFile) {
		return o, nil
	} else if err != nil {
		return o, err
	}
	defer f.Close()
	_, err = f.ReadAt(a.id[:], 0)
	return o, unlessEOF(err)
}

func openAnchored(fs vfs.FS, o Options, apply func(Record) error) (*Log, error) {
	o, err := anchored(fs, o)
	if err != nil {
		return nil, err
	}
	// As the pager does when it opens: a killed process may have left the id readable but not durable.
	if id := o.Anchor.LogID(); id != noLog {
		if err := o.Anchor.SetLogID(id); err != nil {
			return nil, err
		}
	}
	return Open(fs, o, apply)
}

func replayAnchored(fs vfs.FS, o Options, apply func(Record) error) (Position, error) {
	o, err := anchored(fs, o)
	if err != nil {
		return 0, err
	}
	return Replay(fs, o, apply)
}

func ignore(Record) error { return nil }

func open(t testing.TB, fs vfs.FS, o Options) *Log {
	t.Helper()
	l, err := openAnchored(fs, o, ignore)
	must.Succeed(t, err)
	return l
}

func replayAll(fs vfs.FS, o Options) (records []string, err error) {
	_, err = replayAnchored(fs, o, func(r Record) error {
		records = append(records, string(r.Data))
		return nil
	})
	return records, err
}

func commit(l *Log, record []byte, wait func(Position) error) error {
	_, end, err := l.Append(record)
	if err != nil {
		return err
	}
	return wait(end)
}

// contents returns the log's files that exist.
func contents(t testing.TB, fs vfs.FS) map[string][]byte {
	files := map[string][]byte{}
	for _, name := range fileNames {
		if f, err := fs.Open(name, vfs.ReadOnly); err == nil {
			size, err := f.Size()
			must.Succeed(t, err)
			files[name] = make([]byte, size)
			_, err = f.ReadAt(files[name], 0)
			must.Succeed(t, err)
		}
	}
	return files
}

func TestSpaceIsReusedUnderContinuousWriting(t *testing.T) {
	fs := vfs.NewMemory()
	l, record := open(t, fs, options(0)), make([]byte, 1000)
	var checkpoint Position
	for range 50 {
		checkpoint = l.End()
		for range 50 {
			must.Succeed(t, commit(l, record, l.Flush))
		}
		must.Succeed(t, l.Release(checkpoint, keptBytes))
	}
	for name, data := range contents(t, fs) {
		if len(data) > 150_000 {
			t.Errorf("%s has grown to %d bytes", name, len(data))
		}
	}
	if records, err := replayAll(fs, options(checkpoint)); err != nil || len(records) != 50 {
		t.Errorf("replayed %d records: %v", len(records), err)
	}
	_, err := replayAll(fs, options(0))
	wantCode(t, err, sqlerr.DataCorrupted)

	must.Succeed(t, l.Release(l.End(), keptBytes))
	if must.Succeed(t, l.Close()); len(contents(t, fs)) > 0 {
		t.Error("a clean close left a file")
	}
	if reopened := open(t, fs, options(l.End())); reopened.End() != l.End() {
		t.Errorf("a missing log ends at %d", reopened.End())
	}
}

func TestEarlierReadsAcrossFiles(t *testing.T) {
	fs := vfs.NewMemory()
	l, piece := open(t, fs, options(0)), bytes.Repeat([]byte("piece"), minSwitchBytes)
	start, from, err := l.Append(piece)
	must.Succeed(t, err)
	must.Succeed(t, l.Release(start, keptBytes))
	must.Succeed(t, commit(l, []byte("commit"), l.Sync))
	var got []byte
	_, err = replayAnchored(fs, options(from), func(r Record) (err error) {
		_, err = r.Earlier(start+1, nil)
		wantCode(t, err, sqlerr.DataCorrupted)
		got, err = r.Earlier(start, nil)
		return err
	})
	if err != nil || !bytes.Equal(got, piece) || len(contents(t, fs)) != 2 {
		t.Errorf("read %d bytes: %v", len(got), err)
	}
}

func TestLogThatIsNotNamedIsDiscarded(t *testing.T) {
	fs := vfs.NewFaulty()
	l := open(t, fs, options(0))
	must.Succeed(t, commit(l, []byte("theirs"), l.Sync))
	must.Succeed(t, fs.Remove("test.db"))
	if _, err := openAnchored(fs, options(0), ignore); !errors.Is(err, ErrInUse) {
		t.Fatalf("opening beside an open log gave %v", err)
	}
	fs = fs.Clone()
	l, err := openAnchored(fs, options(0), func(r Record) error { return fmt.Errorf("replayed %q", r.Data) })
	must.Succeed(t, err)
	must.Succeed(t, commit(l, []byte("ours"), l.Sync))
	if records, err := replayAll(fs, options(0)); err != nil || fmt.Sprint(records) != "[ours]" {
		t.Errorf("replayed %q: %v", records, err)
	}
}

func TestRecordWhoseSyncFailedLeavesNoHole(t *testing.T) {
	fs := vfs.NewFaulty()
	l := open(t, fs, options(0))
	must.Succeed(t, commit(l, []byte("a"), l.Sync))
	fs.FailNth(vfs.OpSync, 1)
	wantCode(t, commit(l, []byte("b"), l.Sync), sqlerr.IOError)
	fs = fs.Clone()
	l = open(t, fs, options(0))
	must.Succeed(t, commit(l, []byte("c"), l.Sync))
	if records, err := replayAll(fs.Crash(1), options(0)); err != nil || fmt.Sprint(records) != "[a b c]" {
		t.Errorf("replayed %q: %v", records, err)
	}
}

func TestFailureIsFinal(t *testing.T) {
	for _, op := range []vfs.Op{vfs.OpWrite, vfs.OpSync} {
		fs := vfs.NewFaulty()
		l := open(t, fs, options(0))
		must.Succeed(t, commit(l, []byte("a"), l.Sync))
		fs.FailNth(op, 1)
		wantCode(t, commit(l, []byte("b"), l.Sync), sqlerr.IOError)
		wantCode(t, l.Sync(l.End()), sqlerr.IOError)
		wantCode(t, commit(l, []byte("c"), l.Flush), sqlerr.IOError)
		wantCode(t, l.Close(), sqlerr.IOError)
	}
	fs := vfs.NewFaulty()
	fs.SetCapacity(1000)
	l := open(t, fs, options(0))
	wantCode(t, commit(l, []byte("a"), l.Flush), sqlerr.DiskFull)
}

func TestFlushIsSyncedWithinASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fs, o := vfs.NewFaulty(), options(0)
		o.SyncInterval = 0
		l := open(t, fs, o)
		for count := 1; count <= 3; count++ {
			must.Succeed(t, commit(l, []byte("relaxed"), l.Flush))
			time.Sleep(time.Second)
			for seed := range uint64(10) {
				if records, err := replayAll(fs.Crash(seed), o); err != nil || len(records) != count {
					t.Fatalf("%d of %d records survived: %v", len(records), count, err)
				}
			}
		}
		must.Succeed(t, l.Close())
	})
}

func TestWaitingCommitsShareOneSync(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fs := vfs.NewFaulty()
		l := open(t, fs, options(0))
		must.Succeed(t, commit(l, nil, l.Sync))
		l.group.takeTurn()
		var committers sync.WaitGroup
		for range 16 {
			committers.Go(func() {
				if err := commit(l, []byte("strict"), l.Sync); err != nil {
					t.Error(err)
				}
			})
		}
		synctest.Wait()
		before := fs.Count(vfs.OpSync)
		l.group.endTurn()
		if committers.Wait(); fs.Count(vfs.OpSync) != before+1 {
			t.Errorf("16 commits took %d syncs", fs.Count(vfs.OpSync)-before)
		}
	})
}

// syncCounter counts the syncs of the files that it opens.
type syncCounter struct {
	vfs.FS
	syncs atomic.Int64
}

type countedFile struct {
	vfs.File
	syncs *atomic.Int64
}

func (c *syncCounter) Open(name string, mode vfs.Mode) (vfs.File, error) {
	f, err := c.FS.Open(name, mode)
	if err != nil {
		return nil, err
	}
	return countedFile{f, &c.syncs}, nil
}

func (f countedFile) Sync() error {
	f.syncs.Add(1)
	return f.File.Sync()
}

func BenchmarkCommit(b *testing.B) {
	for _, c := range []struct {
		name       string
		committers int
		wait       func(*Log, Position) error
	}{{"relaxed", 1, (*Log).Flush}, {"strict", 1, (*Log).Sync}, {"strict16", 16, (*Log).Sync}} {
		b.Run(c.name, func(b *testing.B) {
			fs := &syncCounter{FS: vfs.OS()}
			l := open(b, fs, Options{Path: filepath.Join(b.TempDir(), "test.db")})
			var committers sync.WaitGroup
			for range c.committers {
				committers.Go(func() {
					record := make([]byte, 60)
					for range b.N / c.committers {
						if err := commit(l, record, func(end Position) error { return c.wait(l, end) }); err != nil {
							b.Error(err)
						}
					}
				})
			}
			committers.Wait()
			b.StopTimer()
			b.ReportMetric(float64(b.N)/float64(fs.syncs.Load()), "commits/sync")
			must.Succeed(b, l.Close())
		})
	}
}
