package harness

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// fixtures is a folder of loaded databases, one for each fixture, size and file format.
type fixtures struct {
	folder string
	scale  Scale
}

// place gives an engine its own copy of a workload's fixture in a new folder.
func (f fixtures) place(w *Workload, engine, folder string) error {
	if err := os.Mkdir(folder, 0o700); err != nil || w.Fixture == nil || engine == Floor {
		return err
	}
	if IsSQLite(engine) {
		engine = Mattn
	}
	original := filepath.Join(f.folder, fmt.Sprintf("%s-%d-%s.db", w.Fixture.Name, w.growth(), engine))
	if _, err := os.Stat(original); err != nil {
		if err := f.load(w, engine, original); err != nil {
			return errors.Join(fmt.Errorf("loading %s: %w", w.Fixture.Name, err), os.Remove(original))
		}
	}
	return copyFile(databasePath(folder), original)
}

func (f fixtures) load(w *Workload, engine, path string) error {
	db, err := open(engine, path, tuning{cacheBytes: defaultCacheBytes * int64(w.growth())})
	if err != nil {
		return err
	}
	if err = w.Fixture.Load(db, w.rows(f.scale)); err == nil {
		_, err = db.Exec("ANALYZE")
	}
	return errors.Join(err, db.Close())
}

// copyFile syncs the copy, so that writing it back does not slow the rounds.
func copyFile(to, from string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Sync(), target.Close())
}
