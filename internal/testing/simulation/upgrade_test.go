package simulation

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// formatsOf returns the format in each copy of a file's header.
func formatsOf(data []byte) [2]uint32 {
	return [2]uint32{binary.LittleEndian.Uint32(data[16:]), binary.LittleEndian.Uint32(data[pager.PageSize+16:])}
}

func (f files) faultyDisk(t testing.TB) *vfs.Faulty {
	t.Helper()
	disk := vfs.NewFaulty()
	for name, data := range f {
		file, err := disk.Open(name, vfs.Create)
		must.Succeed(t, err)
		_, err = file.WriteAt(data, 0)
		must.Succeed(t, cmp.Or(err, file.Sync(), file.Close(), disk.SyncDir(name)))
	}
	return disk
}

// format1Backup backs the kept database up with mode=ro, which must leave both in format 1.
func format1Backup(t *testing.T) files {
	kept := keptFormatFiles(t)
	o := options(kept.disk(t))
	o.ReadOnly = true
	db, err := engine.Open(o)
	must.Succeed(t, err)
	defer db.Close()
	must.Succeed(t, db.Backup(ctx, backupFile))
	if !maps.EqualFunc(filesOn(t, o.FS), kept, bytes.Equal) {
		t.Error("mode=ro changed the files")
	}
	backup := readFile(t, o.FS, backupFile)
	if got := formatsOf(backup); got != [2]uint32{1, 1} {
		t.Errorf("the backup has the formats %v", got)
	}
	return files{dataFile: backup}
}

func TestUpgradeSurvivesEachPowerCut(t *testing.T) {
	t.Parallel()
	for name, old := range map[string]files{"crashed": keptFormatFiles(t), "one file": format1Backup(t)} {
		for cut, opened := 1, false; !opened; cut++ {
			disk := old.faultyDisk(t)
			disk.CutPowerAfter(cut)
			_, err := engine.Open(options(disk))
			opened = err == nil
			for seed := range uint64(2) {
				after := filesOn(t, disk.Crash(seed+2*uint64(cut)))
				if got := formatsOf(after[dataFile]); opened && got != [2]uint32{2, 2} {
					t.Errorf("%s: once open, the file has the formats %v", name, got)
				}
				checkFormatFiles(t, after)
			}
		}
	}
}

func TestNewFilesAndLaterCheckpointsHaveFormat2(t *testing.T) {
	for password, start := range map[string]files{"": {}, "Master": keptFormatFiles(t)} {
		disk := start.disk(t)
		db, err := engine.Open(options(disk))
		must.Succeed(t, err)
		s := connect(t, db, engine.SessionOptions{User: "dba", Password: password})
		s.run(t, "CREATE TABLE added (n INT); CHECKPOINT")
		must.Succeed(t, db.Backup(ctx, backupFile))
		for _, file := range []string{dataFile, backupFile} {
			if got := formatsOf(readFile(t, disk, file)); got != [2]uint32{2, 2} {
				t.Errorf("starting from %d files, %s has the formats %v", len(start), file, got)
			}
		}
		must.Succeed(t, cmp.Or(s.Close(), db.Close()))
	}
}

func TestRefusedFileIsNotUpgraded(t *testing.T) {
	lacking := keptFormatFiles(t)
	delete(lacking, logFiles[1])
	disk := lacking.disk(t)
	_, err := engine.Open(options(disk))
	if wantCode(t, err, sqlerr.DataCorrupted); !maps.EqualFunc(filesOn(t, disk), lacking, bytes.Equal) {
		t.Error("the files were changed")
	}
}
