package matview

import (
	"crypto/sha256"
	"encoding/binary"
	"hash/maphash"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// recompute runs the whole query, and writes the rows that differ. No other transaction is writing the view.
func (v *view) recompute() {
	s, env := &v.storage, v.env()
	latest := env.Tx.Latest(env.Context)
	defer latest.Release()
	if v.lags(latest) && v.fingerprint(latest) != v.fingerprint(s.snapshot) {
		eval.Raise(concurrentChangeError(v.table))
	}
	var stored table.HeapCursor
	if stored.Open(latest, s.rows, table.RowRange{}, table.Access{}); !stored.Next() {
		eval.Check(stored.Err())
		v.eachRow(latest, s.append)
		return
	}
	kept := make(map[table.RowID]struct{})
	v.eachRow(latest, func(key []byte, values []value.Value, state []byte) { kept[s.put(key, values, state)] = struct{}{} })
	for more := true; more; more = stored.Next() {
		v.statement.Tick()
		if _, keep := kept[stored.ID()]; !keep {
			s.remove(s.writer.Lock(s.snapshot, stored.ID()).Row)
		}
	}
	eval.Check(stored.Err())
}

// eachRow visits the rows that the view should have.
func (v *view) eachRow(snapshot *table.Snapshot, visit func(key []byte, values []value.Value, state []byte)) {
	var buffer []byte
	var each func(row []value.Value)
	groups := delta{view: v}
	switch v.strategy {
	case byGroup:
		each = func(row []value.Value) { groups.add(row, 1) }
	case byRow:
		each = func(row []value.Value) {
			buffer = v.appendKey(buffer[:0], row)
			visit(shortened(buffer), row[:v.width], nil)
		}
	default:
		copies := make(map[[16]byte]uint64)
		each = func(row []value.Value) {
			buffer = value.AppendRow(buffer[:0], row)
			digest := sha256.Sum256(buffer)
			hash := [16]byte(digest[:])
			copies[hash]++
			buffer = binary.AppendUvarint(append(buffer[:0], hash[:]...), copies[hash])
			visit(buffer, row, nil)
		}
	}
	v.query(0).Each(v.env(), snapshot, nil, func(row []value.Value) bool {
		each(row)
		return true
	})
	if v.strategy == byGroup && v.keys == 0 && groups.changes == nil {
		groups.add(make([]value.Value, len(v.calls)), 0)
	}
	for _, c := range groups.changes {
		v.statement.Tick()
		visit(c.key, v.groupRow(c.values, &c.state), c.state.encode())
	}
}

var fingerprintSeed = maphash.MakeSeed()

// fingerprint hashes, whatever their order, the rows that the view has in a snapshot and those that it should have.
func (v *view) fingerprint(snapshot *table.Snapshot) (hashes [2]uint64) {
	var stored table.HeapCursor
	for stored.Open(snapshot, v.storage.rows, table.RowRange{}, table.Access{}); stored.Next(); {
		hashes[0] += maphash.Comparable(fingerprintSeed, [2]uint64{uint64(stored.ID()), stored.Version()})
	}
	if eval.Check(stored.Err()); !v.steady {
		return hashes
	}
	var buffer []byte
	v.eachRow(snapshot, func(key []byte, values []value.Value, state []byte) {
		buffer = append(append(value.AppendRow(buffer[:0], values), key...), state...)
		hashes[1] += maphash.Bytes(fingerprintSeed, buffer)
	})
	return hashes
}
