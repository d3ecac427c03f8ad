package table

import (
	"cmp"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// Anyone may move, delete or replace the files of an open database. Every sync of the log looks for
// that, so no strict commit is acknowledged unnoticed. The store then seals itself: the data file,
// wherever it is, gets all commits, and the names of the log's files become free. A new log can be made
// only while the data file is at its path, so writes go on after the loss of a log file, and otherwise fail.

// placementChecksPerTick is how many commits in each tick check the files before they are logged. The check
// costs more than a relaxed commit, so the rest go without, and a change is noticed at the next sync or tick.
const placementChecksPerTick = 256

// checkPlacement is called before a commit is logged.
func (s *Store) checkPlacement(relaxed bool) error {
	if s.placementChecks.Load() > 0 {
		s.placementChecks.Add(-1)
		s.log.CheckPlacement()
	} else if relaxed && !s.uncheckedCommits.Load() {
		s.uncheckedCommits.Store(true)
	}
	return s.sealIfMisplaced()
}

// watchPlacement is called at each tick, so that an idle store too frees the names of its log.
func (s *Store) watchPlacement() {
	s.placementChecks.Store(placementChecksPerTick)
	unchecked := s.uncheckedCommits.Swap(false)
	if s.log.CheckPlacement(); s.log.Misplaced() && unchecked {
		s.uncheckedCommits.Store(true)
	}
	_ = s.sealIfMisplaced() // the next commit tries again, and reports it
}

func (s *Store) sealIfMisplaced() error {
	if !s.log.Misplaced() {
		return nil
	}
	s.checkpointMu.Lock()
	defer s.checkpointMu.Unlock()
	if !s.log.Misplaced() {
		return nil
	}
	return s.seal()
}

// secureMisplaced saves the commits that were logged to misplaced files. It fails if they cannot outlive the store.
func (s *Store) secureMisplaced() error {
	if err := s.sealIfMisplaced(); err != nil {
		return err
	}
	status, err := s.pager.FileStatus()
	if err == nil && status.Name == vfs.Deleted {
		return wal.MisplacedError(s.path, status.Name)
	}
	return err
}

// noteMisplacement marks the commits so far as logged to misplaced files. If relaxed ones among them may have been
// acknowledged after the data file was deleted, Seal is to report that. The store is being sealed.
func (s *Store) noteMisplacement() {
	s.commitMu.Lock()
	s.misplacedUpTo.Store(uint64(s.ordered))
	s.commitMu.Unlock()
	if status, _ := s.pager.FileStatus(); status.Name == vfs.Deleted && s.uncheckedCommits.Load() {
		err := wal.MisplacedError(s.path, status.Name)
		err.Detail, err.Hint = "the latest commits are lost with it", ""
		s.lostCommits.Store(err)
	}
}

// IsFile reports whether a result of os.Stat describes the store's data file.
func (s *Store) IsFile(info fs.FileInfo) bool { return !s.surrendered.Load() && s.pager.IsFile(info) }

// HasOlderFormat reports whether the data file is as an older release left it, which takes a read-only store.
func (s *Store) HasOlderFormat() bool { return s.options.ReadOnly && s.pager.HasOlderFormat() }

// Access returns the permissions that files made from the database are to have.
func (s *Store) Access() vfs.Access { return s.pager.Access() }

// Misplaced returns an error if the data file was overwritten, or is written to and no longer at its path.
// In that case the store lets go of its log's files, if it can.
func (s *Store) Misplaced() *sqlerr.Error {
	if s.fs == nil {
		return nil
	}
	status, err := s.pager.FileStatus()
	switch {
	case err != nil:
		return sqlerr.From(err)
	case s.log == nil || status.Name == vfs.InPlace:
		return nil
	}
	s.log.CheckPlacement()
	_ = s.sealIfMisplaced() // the next commit tries again, and reports it
	return wal.MisplacedError(s.path, status.Name)
}

// Halted returns the failure that refuses all writes until the database is reopened, or nil.
func (s *Store) Halted() error {
	err := cmp.Or(s.Err(), s.pager.Err())
	if err == nil && s.log != nil {
		err = s.log.Err()
	}
	if err != nil {
		return new(*sqlerr.From(err))
	}
	return nil
}
