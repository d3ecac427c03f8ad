package wal

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// history is what was logged over the lives of one database.
type history struct {
	mu                  sync.Mutex
	records             map[Position][]byte // by start
	checkpoint          Position
	flushed, synced     Position // as acknowledged
	switches, tornTails int
}

// recover opens the log, and requires a prefix of what was appended that reaches at least to want.
func (h *history) recover(t *testing.T, fs vfs.FS, want Position) *Log {
	t.Helper()
	l, err := openAnchored(fs, options(h.checkpoint), func(r Record) error {
		if record, ok := h.records[r.Start]; !ok || !bytes.Equal(r.Data, record) {
			t.Fatalf("the record at %d is not the one appended last", r.Start)
		}
		return nil
	})
	if sqlerr.Is(err, sqlerr.IOError) {
		return nil
	}
	if must.Succeed(t, err); l.End() < want {
		t.Fatalf("the log ends at %d, but %d was acknowledged", l.End(), want)
	}
	if _, ok := h.records[l.End()]; ok {
		h.tornTails++
	}
	maps.DeleteFunc(h.records, func(start Position, _ []byte) bool { return start >= l.End() })
	h.flushed, h.synced = l.End(), l.End()
	return l
}

// write logs records until an error. They have few sizes, so that stale ones line up with new ones.
func (h *history) write(l *Log, random *rand.Rand, count int, checkpoints bool) (err error) {
	for range count {
		record := make([]byte, 1024*(1+3*random.IntN(2))-frameBytes)
		le.PutUint64(record, random.Uint64())
		start, end, err := l.Append(record)
		if err != nil {
			return err
		}
		h.mu.Lock()
		h.records[start] = record
		h.mu.Unlock()
		action := random.IntN(12)
		wait, acknowledged := l.Flush, &h.flushed
		if action < 2 {
			wait, acknowledged = l.Sync, &h.synced
		} else if action > 9 {
			continue
		}
		if err := wait(end); err != nil {
			return err
		}
		h.mu.Lock()
		*acknowledged = max(*acknowledged, end)
		h.mu.Unlock()
		if action == 0 && checkpoints {
			h.checkpoint = end
			active := l.active
			if err := l.Release(end, keptBytes); err != nil {
				return err
			}
			if l.active != active {
				h.switches++
			}
		}
	}
	return nil
}

func TestPowerCuts(t *testing.T) {
	switches, tornTails := 0, 0
	for seed := range uint64(200) {
		random, fs := rand.New(rand.NewPCG(seed, 1)), vfs.NewFaulty()
		h, want := &history{records: map[Position][]byte{}}, Position(0)
		for range 6 {
			fs.CutPowerAfter(1 + random.IntN(1+random.IntN(200)))
			if l := h.recover(t, fs, want); l != nil {
				// Odd seeds have a second writer, which appends while the files change roles.
				var other sync.WaitGroup
				if seed%2 == 1 {
					other.Go(func() { _ = h.write(l, rand.New(rand.NewPCG(seed, uint64(want))), 40, false) })
				}
				err := h.write(l, random, 60, true)
				if other.Wait(); err == nil {
					err = l.Close()
				}
				if err != nil {
					wantCode(t, err, sqlerr.IOError)
				}
			}
			if random.IntN(4) == 0 {
				fs, want = fs.Clone(), max(h.flushed, h.synced)
			} else {
				fs, want, h.flushed = fs.Crash(random.Uint64()), h.synced, 0
			}
		}
		h.recover(t, fs, want)
		switches, tornTails = switches+h.switches, tornTails+h.tornTails
	}
	if switches < 100 || tornTails < 100 {
		t.Errorf("the test met only %d switches and %d torn tails", switches, tornTails)
	}
}

func TestEachOperationFailsInTurn(t *testing.T) {
	run := func(fs *vfs.Faulty) {
		h := &history{records: map[Position][]byte{}}
		l, err := openAnchored(fs, options(0), ignore)
		if err == nil {
			err = h.write(l, rand.New(rand.NewPCG(1, 1)), 60, true)
		}
		if err != nil {
			wantCode(t, err, sqlerr.IOError)
		}
		h.recover(t, fs.Crash(1), h.synced)
	}
	whole := vfs.NewFaulty()
	run(whole)
	for op := range vfs.NumOps {
		for n := range whole.Count(op) {
			fs := vfs.NewFaulty()
			fs.FailNth(op, n+1)
			run(fs)
		}
	}
}

func TestRecordBeyondTornOneStaysDead(t *testing.T) {
	fs := vfs.NewFaulty()
	l := open(t, fs, options(0))
	must.Succeed(t, commit(l, []byte("kept"), l.Sync))
	tornAt := headerBytes + int(l.End())
	must.Succeed(t, commit(l, []byte("torn"), l.Flush))
	must.Succeed(t, commit(l, []byte("dead"), l.Flush))
	file := contents(t, fs)[fileNames[0]]
	file[tornAt]++

	fs = fsHolding(t, fs, file)
	l = open(t, fs, options(0))
	must.Succeed(t, commit(l, []byte("next"), l.Sync))
	if got, err := replayAll(fs, options(0)); err != nil || !slices.Equal(got, []string{"kept", "next"}) {
		t.Errorf("replayed %q: %v", got, err)
	}
}

// hookedFile calls a function after its next sync.
type hookedFile struct {
	vfs.File
	hook func()
}

func (h *hookedFile) Sync() error {
	err := h.File.Sync()
	if hook := h.hook; hook != nil {
		h.hook = nil
		hook()
	}
	return err
}

func TestRecordAppendedDuringSwitchIsSynced(t *testing.T) {
	disk := vfs.NewFaulty()
	l := open(t, disk, options(0))
	must.Succeed(t, commit(l, make([]byte, minSwitchBytes), l.Flush))
	l.active.file = &hookedFile{l.active.file, func() { must.Succeed(t, commit(l, []byte("late"), l.Flush)) }}
	checkpoint := l.End()
	must.Succeed(t, l.Release(checkpoint, keptBytes))
	must.Succeed(t, l.Sync(l.End()))
	for seed := range uint64(20) {
		if got, err := replayAll(disk.Crash(seed), options(checkpoint)); err != nil || !slices.Equal(got, []string{"late"}) {
			t.Fatalf("seed %d: replayed %q: %v", seed, got, err)
		}
	}
}

// sampleLog returns a log whose first file has five records, each synced, and the offset of the last.
func sampleLog(t testing.TB, closed bool) (fs *vfs.Faulty, file []byte, records []string, lastAt int) {
	fs = vfs.NewFaulty()
	l := open(t, fs, options(0))
	records = []string{"one", "", "three", "four", "five"}
	for _, record := range records {
		lastAt = headerBytes + int(l.End())
		must.Succeed(t, commit(l, []byte(record), l.Sync))
	}
	if closed {
		must.Succeed(t, l.Close())
	}
	return fs, contents(t, fs)[fileNames[0]], records, lastAt
}

// fsHolding returns a copy of a log with other content in its first file.
func fsHolding(t testing.TB, original *vfs.Faulty, data []byte) *vfs.Faulty {
	fs := original.Clone()
	f, err := fs.Open(fileNames[0], vfs.ReadWrite)
	must.Succeed(t, err)
	must.Succeed(t, f.Truncate(0))
	_, err = f.WriteAt(data, 0)
	must.Succeed(t, err)
	return fs
}

func TestDamageIsToldFromTornTail(t *testing.T) {
	for _, closed := range []bool{false, true} {
		sample, file, want, lastAt := sampleLog(t, closed)
		end := lastAt + frameBytes + len(want[4])
		for at := range end + 30 {
			flipped := bytes.Clone(file)
			flipped[at] ^= 4
			fs := fsHolding(t, sample, flipped)
			got, err := replayAll(fs, options(0))
			switch {
			case at >= end && (err != nil || !slices.Equal(got, want)):
				t.Fatalf("damage past the end gave %q, %v", got, err)
			case at >= end:
			case at >= lastAt && !closed: // nothing says that this record was synced
				if err != nil || !slices.Equal(got, want[:4]) {
					t.Fatalf("a torn tail gave %q, %v", got, err)
				}
			default:
				wantCode(t, err, sqlerr.DataCorrupted)
				_, err = openAnchored(fs, options(0), ignore)
				if wantCode(t, err, sqlerr.DataCorrupted); !bytes.Equal(contents(t, fs)[fileNames[0]], flipped) {
					t.Fatal("a damaged log was changed")
				}
			}
			_, err = replayAll(fsHolding(t, sample, file[:at+1]), options(0))
			wantCode(t, err, sqlerr.DataCorrupted)
		}
	}
}

// FuzzReplay overwrites part of a real log, which must give its records or XX001.
func FuzzReplay(f *testing.F) {
	sample, file, want, _ := sampleLog(f, true)
	f.Add(uint16(0), []byte{})
	f.Add(uint16(headerBytes+4), []byte{0xff, 0xff, 0xff, 0x7f})
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		changed := bytes.Clone(file)
		copy(changed[int(at)%len(file):], patch)
		if got, err := replayAll(fsHolding(t, sample, changed), options(0)); err != nil {
			wantCode(t, err, sqlerr.DataCorrupted)
		} else if !slices.Equal(got, want) {
			t.Fatalf("replayed %q", got)
		}
	})
}
