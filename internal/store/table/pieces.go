package table

import (
	"cmp"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// maxEvictedInMemory is how many bytes of a transaction's evicted pieces need no temporary file.
const maxEvictedInMemory = 1 << 20

// A piece is a log record that holds a part of a large transaction's redo, written before the commit.
//
// While a piece is in the log, nothing after it can be released. So a checkpoint evicts the pieces of a
// transaction that others have left far behind, to memory or to a temporary file. The commit logs them again.
type piece struct {
	bytes int64        // of its operations, less those that a rollback to a savepoint has undone
	start wal.Position // in the log, unless it is evicted

	evicted bool
	record  []byte // if it was evicted to memory
	offset  int64  // in pieceList.file otherwise
}

// pieceList holds the pieces of one transaction. Changing them takes both mu and Store.commitMu.
type pieceList struct {
	mu     sync.Mutex
	pieces []piece

	// Guarded by mu.
	file                   vfs.File
	fileBytes, memoryBytes int64
}

// logged returns where the earliest piece in the log starts, or else end, and the size of all those in the log.
// l may be nil.
func (l *pieceList) logged(end wal.Position) (first wal.Position, bytes int64) {
	if first = end; l != nil {
		for _, p := range l.pieces {
			if !p.evicted {
				first, bytes = min(first, p.start), bytes+p.bytes
			}
		}
	}
	return first, bytes
}

// clear ends the list, when its transaction has committed or has undone all of its pieces. The caller holds mu.
func (l *pieceList) clear(s *Store) {
	s.commitMu.Lock()
	l.pieces = nil
	s.commitMu.Unlock()
	if l.file != nil {
		_ = l.file.Close() // nothing in it is needed
	}
	l.file, l.fileBytes, l.memoryBytes = nil, 0, 0
}

// evict moves the pieces out of the log. The caller holds checkpointMu, so none is released meanwhile.
func (l *pieceList) evict(s *Store) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, p := range l.pieces {
		if p.evicted {
			continue
		}
		record, err := s.log.Read(p.start)
		if err != nil {
			return err
		}
		p.evicted, record = true, record[:1+p.bytes]
		if l.memoryBytes+p.bytes <= maxEvictedInMemory {
			p.record, l.memoryBytes = record, l.memoryBytes+p.bytes
		} else if p.offset, err = l.writeToFile(s.fs, record); err != nil {
			return err
		}
		s.commitMu.Lock()
		l.pieces[i] = p
		s.commitMu.Unlock()
	}
	return nil
}

func (l *pieceList) writeToFile(files vfs.FS, record []byte) (offset int64, err error) {
	if l.file == nil {
		if l.file, err = files.CreateTemp(); err != nil {
			return 0, err
		}
	}
	offset = l.fileBytes
	n, err := l.file.WriteAt(record, offset)
	l.fileBytes += int64(n)
	return offset, err
}

// relog appends the evicted pieces to the log again. The caller holds mu, and Store.sealMu shared.
func (l *pieceList) relog(s *Store) error {
	for i, p := range l.pieces {
		if !p.evicted {
			continue
		}
		record := p.record
		if record == nil {
			record = make([]byte, 1+p.bytes)
			if _, err := l.file.ReadAt(record, p.offset); err != nil {
				return err
			}
		}
		s.commitMu.Lock()
		start, end, err := s.log.Append(record[:1+p.bytes])
		if err == nil {
			l.pieces[i] = piece{bytes: p.bytes, start: start}
		}
		s.commitMu.Unlock()
		if err := s.flushPiece(end, err); err != nil {
			return err
		}
	}
	return nil
}

// pieceUsage is what one transaction in flight has in the log.
type pieceUsage struct {
	list  *pieceList
	first wal.Position
	bytes int64
}

// piecesInLog lists the transactions in flight that have pieces in the log, earliest first.
func (s *Store) piecesInLog() (all []pieceUsage, end wal.Position) {
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	end = s.log.End()
	for tx := range s.connections {
		if r := tx.writing.Load(); r != nil && r.Timestamp() == 0 {
			if first, bytes := r.pieces.logged(end); bytes > 0 {
				all = append(all, pieceUsage{r.pieces, first, bytes})
			}
		}
	}
	slices.SortFunc(all, func(a, b pieceUsage) int { return cmp.Compare(a.first, b.first) })
	return all, end
}

// evictIdlePieces evicts pieces, the oldest transaction's first, until the log from the earliest piece on is at
// most twice the size of the pieces in it, plus slack. A transaction that is itself filling the log is thus left alone.
func (s *Store) evictIdlePieces(slack int64) error {
	all, end := s.piecesInLog()
	var total int64
	for _, u := range all {
		total += u.bytes
	}
	for _, u := range all {
		if int64(end-u.first) <= 2*total+slack {
			break
		}
		if err := u.list.evict(s); err != nil {
			return err
		}
		total -= u.bytes
	}
	return nil
}

func (s *Store) evictAllPieces() error {
	all, _ := s.piecesInLog()
	for _, u := range all {
		if err := u.list.evict(s); err != nil {
			return err
		}
	}
	return nil
}
