package simulation

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var (
	firstSeed   = flag.Uint64("seed", 0, "the first seed of the simulation")
	seeds       = flag.Uint64("seeds", 200, "how many seeds to simulate")
	cutsPerSeed = flag.Int("cuts", 4, "power cuts for each seed")
	traceSteps  = flag.Int("steps", 40, "how many steps before a failure to show")
)

func TestPowerCuts(t *testing.T) {
	t.Parallel()
	var total tally
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		s := newSimulation(seed)
		if err := s.run(*cutsPerSeed); err != nil {
			t.Fatalf("replay with -seed %d -seeds 1 -cuts %d: %v", seed, *cutsPerSeed, err)
		}
		if total.add(s.tally); (seed+1)%500 == 0 {
			t.Logf("up to seed %d: %+v", seed, total)
		}
	}
	t.Logf("%+v", total)
	if *seeds >= 100 && min(total.recoveryCuts, total.kills, total.commits, total.lostTails, total.savepoints, total.checkpoints, total.backups, total.loads, total.seals) < 10 {
		t.Error("the simulation hardly met some of its cases")
	}
}

func TestSeedRepeatsExactly(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		first, second := newSimulation(seed), newSimulation(seed)
		must.Succeed(t, first.run(10))
		must.Succeed(t, second.run(10))
		if !slices.Equal(first.trace, second.trace) {
			t.Errorf("seed %d ran two ways", seed)
		}
	}
}

// forgetful is a file system that skips the syncs of the files with a suffix, or with none those of the directory.
type forgetful struct {
	vfs.FS
	suffix string
}

type unsyncedFile struct{ vfs.File }

func (unsyncedFile) Sync() error { return nil }

func (f forgetful) Open(name string, mode vfs.Mode) (vfs.File, error) {
	file, err := f.FS.Open(name, mode)
	if err == nil && f.suffix != "" && strings.HasSuffix(name, f.suffix) {
		file = unsyncedFile{file}
	}
	return file, err
}

func (f forgetful) SyncDir(name string) error {
	if f.suffix == "" {
		return nil
	}
	return f.FS.SyncDir(name)
}

func TestSkippedSyncIsCaught(t *testing.T) {
	t.Parallel()
	for _, suffix := range []string{dataFile, "-wal0", "-wal1", "-partial", ""} {
		caught := false
		for seed := uint64(0); seed < 100 && !caught; seed++ {
			s := newSimulation(seed)
			s.wrap = func(disk vfs.FS) vfs.FS { return forgetful{disk, suffix} }
			caught = s.run(10) != nil
		}
		if !caught {
			t.Errorf("100 seeds passed without the syncs of %q", suffix)
		}
	}
}
