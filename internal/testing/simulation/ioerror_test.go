package simulation

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// crashed returns a simulation whose process was killed with transactions in flight and a log to replay.
func crashed(t *testing.T, seed uint64) *simulation {
	s := newSimulation(seed)
	s.cacheBytes, s.largestBody = 96<<10, 9000
	must.Succeed(t, s.try(func() {
		s.recover()
		for range 120 {
			s.step()
		}
		s.kill()
		s.backup = nil
		if s.disk.Remove(backupFile) == nil {
			must.Succeed(t, s.disk.SyncDir(backupFile))
		}
	}))
	return s
}

// fork returns a copy that always makes the same choices.
func (s simulation) fork() *simulation {
	s.disk, s.random, s.trace = s.disk.Clone(), rand.New(rand.NewPCG(1, 1)), slices.Clip(s.trace)
	return &s
}

// work recovers, writes, backs up, compacts and closes, and goes on after any error of the disk.
func (s *simulation) work() {
	// The model must know the outcome of recovery without reading it, and after a kill it does.
	if !s.open() {
		return
	}
	for range 25 {
		s.step()
	}
	if s.backup == nil {
		s.backup = s.latest()
		s.backupDone = s.succeeded("admin", "backup", s.db.Backup(ctx, backupFile))
	}
	s.succeeded("admin", "VACUUM", s.admin.exec("VACUUM"))
	for range 10 {
		s.step()
	}
	s.close()
}

// carryOn reopens on the same machine and commits more. A power cut then shows
// whether those commits rest on anything that the fault kept from the disk.
func (s *simulation) carryOn() {
	s.kill()
	s.recover()
	early := s.fork() // before a checkpoint can cover a hole in the log
	early.cutPower()
	early.recover()
	for range 8 {
		s.step()
	}
	s.cutPower()
	s.recover()
}

func TestErrorAtEachCall(t *testing.T) {
	t.Parallel()
	base := crashed(t, 2)
	clean := base.fork()
	must.Succeed(t, clean.try(clean.work))
	for op, name := range [vfs.NumOps]string{"open", "read", "write", "sync", "truncate", "remove", "rename", "sync directory"} {
		calls, reported := clean.disk.Count(vfs.Op(op)), 0
		for n := 1; n <= calls; n++ {
			s := base.fork()
			s.disk.FailNth(vfs.Op(op), n)
			err := s.try(func() {
				if s.work(); !s.disk.Injected() {
					s.failf("the call was not made")
				}
				reported += min(s.diskErrors, 1)
				s.carryOn()
			})
			if err != nil {
				t.Fatalf("%s %d: %v", name, n, err)
			}
		}
		// A failed eviction is tried again, and the caller never learns of it.
		if t.Logf("%s: %d calls, %d reported", name, calls, reported); reported == 0 || reported < calls && vfs.Op(op) == vfs.OpSync {
			t.Errorf("only %d of %d failures to %s were reported", reported, calls, name)
		}
	}
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	base := crashed(t, 2)
	used := 0
	for _, data := range filesOn(t, base.disk) {
		used += len(data)
	}
	for capacity := used / 2; ; capacity += 4096 {
		s := base.fork()
		s.disk.SetCapacity(int64(capacity))
		full := false
		err := s.try(func() {
			s.work()
			full = s.diskErrors > 0
			s.carryOn()
		})
		if err != nil {
			t.Fatalf("with %d bytes: %v", capacity, err)
		}
		if !full {
			if capacity <= used {
				t.Errorf("the work fitted in %d bytes, and the files had %d before it", capacity, used)
			}
			return
		}
	}
}
