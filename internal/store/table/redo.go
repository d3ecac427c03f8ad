package table

import (
	"slices"

	"github.com/solidgo/solidgo/internal/storage/wal"
)

// The kinds of log record. The numbers are stored in files.
const (
	recordCommit = 1 // timestamp, the pieces before it, then operations
	recordPiece  = 2 // operations of a large transaction, which count only if a commit names them
)

// An operation is its code and an id, then what the code needs. The numbers are stored in files.
type operation uint8

const (
	opPutRow operation = iota + 1 // an empty image deletes the row
	opCreateTable
	opDropTable
	opCreateIndex
	opDropIndex
	opCreateCounter
	opDropCounter
	opSetCounter
	opKeepInMemory
	opAllowEviction
)

const (
	pieceBytes = 128 << 10

	// commitHeaderBytes is the room before the operations in Tx.redo. It fits the
	// header of a piece, and of a commit without pieces.
	commitHeaderBytes = 12
)

func (e *encoder) operation(op operation, id uint64) {
	e.out = append(e.out, byte(op))
	e.number(id)
}

func (tx *Tx) redoEncoder() encoder {
	if len(tx.redo) == 0 {
		tx.redo = append(tx.redo, make([]byte, commitHeaderBytes)...)
	}
	return encoder{tx.redo}
}

// redoBytes returns the size of the transaction's operations, in the log or not.
func (tx *Tx) redoBytes() int64 {
	return tx.loggedBytes + int64(max(len(tx.redo)-commitHeaderBytes, 0))
}

func (tx *Tx) logRow(t *Table, id RowID, m image) error {
	if t.transient || tx.store.log == nil {
		return nil
	}
	e := tx.redoEncoder()
	e.operation(opPutRow, uint64(t.id))
	e.number(uint64(id))
	e.bytes(m)
	tx.redo = e.out
	return tx.logPieceIfFull()
}

func (tx *Tx) logSchema(temporary bool, encode func(*encoder)) error {
	if temporary || tx.store.log == nil {
		return nil
	}
	e := tx.redoEncoder()
	encode(&e)
	tx.redo = e.out
	return tx.logPieceIfFull()
}

func (tx *Tx) logPieceIfFull() error {
	if len(tx.redo) < pieceBytes {
		return nil
	}
	s, r, size := tx.store, tx.record, int64(len(tx.redo)-commitHeaderBytes)
	list := r.pieces
	if list == nil {
		list = new(pieceList)
	}
	list.mu.Lock()
	defer list.mu.Unlock()
	tx.redo[commitHeaderBytes-1] = recordPiece
	s.commitMu.Lock() // a checkpoint must not release the log after the append and before the piece is listed
	if s.sealing {
		s.commitMu.Unlock()
		return nil // the caller may hold the gate, so it cannot wait; a later write logs a longer piece
	}
	start, end, err := s.log.Append(tx.redo[commitHeaderBytes-1:])
	if err == nil {
		r.pieces, list.pieces = list, append(list.pieces, piece{bytes: size, start: start})
		tx.loggedBytes += size
		tx.redo = tx.redo[:commitHeaderBytes]
	}
	s.commitMu.Unlock()
	return s.flushPiece(end, err)
}

// flushPiece completes the append of a piece, given its outcome.
func (s *Store) flushPiece(end wal.Position, err error) error {
	if err == nil {
		s.checkpointIfDue(end)
		err = s.log.Flush(end)
	}
	return s.failIfLogStopped(err)
}

// failIfLogStopped passes on an error of the log. Only a failure to make its files leaves the store writable.
func (s *Store) failIfLogStopped(err error) error {
	if err != nil && s.log.Err() != nil {
		s.fail(err)
	}
	return err
}

// cutRedo drops the operations after the first size bytes.
func (tx *Tx) cutRedo(size int64) {
	if size >= tx.redoBytes() {
		return
	}
	tx.redo = tx.redo[:commitHeaderBytes+max(size-tx.loggedBytes, 0)]
	if size >= tx.loggedBytes {
		return
	}
	list := tx.record.pieces
	list.mu.Lock()
	defer list.mu.Unlock()
	if size == 0 {
		list.clear(tx.store)
		tx.loggedBytes = 0
		return
	}
	tx.store.commitMu.Lock()
	defer tx.store.commitMu.Unlock()
	for tx.loggedBytes > size {
		last := &list.pieces[len(list.pieces)-1]
		cut := min(last.bytes, tx.loggedBytes-size)
		tx.loggedBytes -= cut
		if last.bytes -= cut; last.bytes == 0 {
			list.pieces = list.pieces[:len(list.pieces)-1]
		}
	}
}

// commitRecord completes the transaction's last record. The caller holds commitMu.
func (tx *Tx) commitRecord(ts Timestamp) []byte {
	e := tx.redoEncoder()
	tx.store.logCounters(&e)
	tx.redo = e.out

	header := encoder{append(tx.keyBytes[:0], recordCommit)}
	header.number(uint64(ts))
	var pieces []piece
	if list := tx.record.pieces; list != nil {
		pieces = list.pieces
	}
	header.number(uint64(len(pieces)))
	for _, p := range pieces {
		header.number(uint64(p.start))
		header.number(uint64(p.bytes))
	}
	if len(header.out) > commitHeaderBytes {
		return slices.Concat(header.out, tx.redo[commitHeaderBytes:])
	}
	tx.keyBytes = header.out
	whole := tx.redo[commitHeaderBytes-len(header.out):]
	copy(whole, header.out)
	return whole
}
