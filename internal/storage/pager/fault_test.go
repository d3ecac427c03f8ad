package pager

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// runUntilFailure opens the file and checkpoints changes until an error. It returns
// the blobs that may be found next: the last that finished, and one that was tried.
func runUntilFailure(t *testing.T, fs vfs.FS, seed int, allowed [][]byte) [][]byte {
	t.Helper()
	p, blob, err := Open(fs, testPath, Options{Mode: vfs.Create})
	if sqlerr.Is(err, sqlerr.IOError) {
		return allowed
	}
	must.Succeed(t, err)
	if !slices.ContainsFunc(allowed, func(b []byte) bool { return bytes.Equal(b, blob) }) {
		t.Fatalf("seed %d: recovered neither the last checkpoint nor the one in progress", seed)
	}
	random, m := seeded(seed), modelOf(blob)
	allowed, err = [][]byte{blob}, m.audit(p)
	for round := 0; round < 3 && err == nil; round++ {
		if err = m.mutate(p, random, 15); err != nil {
			break
		}
		c := p.Begin()
		allowed = append(allowed, m.blob())
		if err = m.mutate(p, random, 10); err != nil {
			break
		}
		if err = c.Finish(allowed[1]); err == nil {
			allowed = allowed[1:]
		}
		if round == 1 && err == nil {
			err = p.Compact(context.Background())
		}
	}
	if err == nil {
		err = p.Close()
	}
	if err != nil {
		wantCode(t, err, sqlerr.IOError)
	}
	return allowed
}

func TestPowerCuts(t *testing.T) {
	for seed := range 150 {
		fs, allowed, random := vfs.NewFaulty(), [][]byte{nil}, seeded(seed)
		for life := range 5 {
			fs.CutPowerAfter(1 + random.IntN(1+random.IntN(70)))
			allowed = runUntilFailure(t, fs, seed*5+life, allowed)
			if random.IntN(4) == 0 {
				fs = fs.Clone()
			} else {
				fs = fs.Crash(random.Uint64())
			}
		}
		runUntilFailure(t, fs, seed, allowed)
	}
}

func TestEachOperationFailsInTurn(t *testing.T) {
	whole := vfs.NewFaulty()
	runUntilFailure(t, whole, 1, [][]byte{nil})
	for op := range vfs.NumOps {
		for n := range whole.Count(op) {
			fs := vfs.NewFaulty()
			fs.FailNth(op, n+1)
			allowed := runUntilFailure(t, fs, 1, [][]byte{nil})
			runUntilFailure(t, fs.Crash(uint64(n)), 2, allowed)
		}
	}
}

func TestFullDiskLosesNothing(t *testing.T) {
	fs, m := vfs.NewFaulty(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	fs.SetCapacity(20 * PageSize)
	for i := range uint64(60) {
		m.add(p, i)
	}
	wantCode(t, p.Writable(), sqlerr.DiskFull)
	wantCode(t, p.Begin().Finish(m.blob()), sqlerr.DiskFull)
	must.Succeed(t, m.mutate(p, seeded(1), 30))
	must.Succeed(t, m.audit(p))
	fs.SetCapacity(0)
	must.Succeed(t, p.Writable())
	m.checkpoint(t, p)
	must.Succeed(t, m.audit(p))
	p, _ = openTiny(t, fs.Crash(1), vfs.ReadWrite)
	must.Succeed(t, m.audit(p))
}

func TestFailedSyncIsFinal(t *testing.T) {
	fs := vfs.NewFaulty()
	p, _ := openTiny(t, fs, vfs.Create)
	fs.FailNth(vfs.OpSync, 1)
	wantCode(t, p.Begin().Finish(nil), sqlerr.IOError)
	wantCode(t, p.Begin().Finish(nil), sqlerr.IOError)
	wantCode(t, p.Writable(), sqlerr.IOError)
}

// sampleFile returns a small database that has had two checkpoints.
func sampleFile(t testing.TB) ([]byte, model) {
	fs, m := vfs.NewMemory(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	for seed := range 2 {
		must.Succeed(t, m.mutate(p, seeded(seed), 12))
		m.add(p, 1)
		m.checkpoint(t, p)
	}
	must.Succeed(t, p.Close())
	return readFile(t, fs), m
}

// readDamaged requires the right content, or XX001 with the file left as it is.
func readDamaged(t *testing.T, file []byte, m model) (intact bool) {
	t.Helper()
	fs := fsHolding(t, file)
	p, blob, err := Open(fs, testPath, Options{Mode: vfs.ReadWrite})
	if err == nil {
		if !bytes.Equal(blob, m.blob()) {
			t.Fatal("opened with the wrong blob")
		}
		err = m.audit(p)
	} else if !bytes.Equal(readFile(t, fs), file) {
		t.Fatal("a damaged file was changed")
	}
	if err != nil {
		wantCode(t, err, sqlerr.DataCorrupted)
	}
	return err == nil
}

func TestDamageIsNeverMisread(t *testing.T) {
	file, m := sampleFile(t)
	for at := 0; at < len(file); at++ {
		inHeader := at < 2*PageSize && at%PageSize < 70
		if !inHeader && at%1021 != 0 {
			continue
		}
		flipped := bytes.Clone(file)
		flipped[at] ^= 0x10
		if !readDamaged(t, flipped, m) && inHeader {
			t.Errorf("the other header did not make up for byte %d", at)
		}
		if at > 0 && readDamaged(t, file[:at], m) {
			t.Errorf("truncation to %d bytes went unnoticed", at)
		}
	}
	for from := int(firstPlace) * PageSize; from < len(file); from += PageSize {
		for to := int(firstPlace) * PageSize; to < len(file); to += PageSize {
			misplaced := bytes.Clone(file)
			copy(misplaced[to:], file[from:from+PageSize])
			readDamaged(t, misplaced, m)
		}
	}
}

func TestForeignAndNewerFiles(t *testing.T) {
	_, _, err := Open(fsHolding(t, []byte("SQLite format 3\x00")), testPath, Options{Mode: vfs.Create})
	if wantCode(t, err, sqlerr.DataCorrupted); !strings.Contains(err.Error(), "not a SolidGo database") {
		t.Error(err)
	}
	newer := header{version: formatVersion + 1}.encode()
	_, _, err = Open(fsHolding(t, newer[:]), testPath, Options{Mode: vfs.Create})
	if wantCode(t, err, sqlerr.FeatureNotSupported); !strings.Contains(err.Error(), "has format 3") {
		t.Error(err)
	}
}

// FuzzImage gives the decoders a header, root and map of any content behind valid checksums.
func FuzzImage(f *testing.F) {
	f.Add(uint32(1), uint64(8), []byte{4, 0, 0, 0}, []byte{})
	f.Add(uint32(5000), uint64(9000), []byte{2, 0, 0, 0}, []byte{1, 2, 3})
	f.Fuzz(func(t *testing.T, highest uint32, rootBytes uint64, entries, rootTail []byte) {
		file := make([]byte, 5*PageSize)
		mapData, rootData := (*Buffer)(file[2*PageSize:]), (*Buffer)(file[3*PageSize:])
		copy(mapData[mapStart:], entries)
		copy(rootData[len(location{2, seal(0, mapData)}.appendTo(rootData[:rootStart])):], rootTail)
		h := header{version: formatVersion, sequence: 1, highest: PageID(highest), root: location{3, seal(0, rootData)}, rootBytes: rootBytes}
		encoded := h.encode()
		copy(file, encoded[:])
		p, _, err := Open(fsHolding(t, file), testPath, Options{Mode: vfs.ReadWrite})
		if err == nil {
			err = p.NewAudit(context.Background(), nil).Finish()
		}
		if err != nil {
			wantCode(t, err, sqlerr.DataCorrupted)
		}
	})
}
