package table

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// loadBatch is how many entries a build adds between chances for a checkpoint.
const loadBatch = 4096

// load fills an empty index from the newest images. Nobody else is writing the table.
func (x *Index) load(ctx context.Context, unique bool) (*Duplicate, error) {
	t := x.table
	if t.Rows() == 0 {
		return nil, nil
	}
	sorted := newSorter(t.store.fs, t.store.options.SortBytes, t.Rows())
	defer sorted.close()
	if err := x.gather(ctx, sorted); err != nil {
		return nil, err
	}
	if err := sorted.finish(); err != nil {
		return nil, err
	}
	l := loader{index: x, builder: x.tree.NewBuilder(), sorted: sorted, unique: unique}
	for !l.done {
		if ctx.Err() != nil {
			return nil, sqlerr.Canceled(ctx)
		}
		if duplicate, err := l.addBatch(); duplicate != nil || err != nil {
			return duplicate, err
		}
	}
	return nil, nil
}

func (x *Index) gather(ctx context.Context, sorted *sorter) (err error) {
	batch, span := new(heap.Batch), x.table.Span()
	var entry []byte
	for from, to := uint64(span.From), uint64(span.To); from < to; {
		if ctx.Err() != nil {
			return sqlerr.Canceled(ctx)
		}
		if from, err = x.table.heap.Scan(batch, from, to, nil); err != nil {
			return err
		}
		for i := range batch.Len() {
			if batch.Deleted(i) || x.keyOf(batch.Row(i), &entry) == nil {
				continue
			}
			if err := checkKeySize(len(entry)); err != nil {
				return err
			}
			entry = index.AppendRowID(entry, batch.ID(i))
			if err := sorted.add(entry); err != nil {
				return err
			}
		}
	}
	return nil
}

type loader struct {
	index        *Index
	builder      *index.Builder
	sorted       *sorter
	unique, done bool
	lastKey      []byte
	shared       bool // lastKey has a NULL, so many rows may have it
}

func (l *loader) addBatch() (*Duplicate, error) {
	s := l.index.table.store
	if s.log != nil {
		if err := s.pager.Writable(); err != nil {
			return nil, err
		}
	}
	s.gate.RLock()
	defer s.gate.RUnlock()
	for range loadBatch {
		entry, err := l.sorted.next()
		if err != nil {
			return nil, err
		}
		if l.done = entry == nil; l.done {
			return nil, l.builder.Finish()
		}
		if l.unique {
			if duplicate, err := l.checkUnique(entry); duplicate != nil || err != nil {
				return duplicate, err
			}
		}
		if err := l.builder.Add(entry); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (l *loader) checkUnique(entry []byte) (*Duplicate, error) {
	key, id := index.SplitRowID(entry)
	if !bytes.Equal(key, l.lastKey) {
		l.lastKey, l.shared = append(l.lastKey[:0], key...), false
		return nil, nil
	}
	if l.shared {
		return nil, nil
	}
	x := l.index
	ref, err := x.table.heap.Read(id)
	if err != nil {
		return nil, err
	}
	stored, err := ref.AppendTo(nil)
	if ref.Release(); err != nil {
		return nil, err
	}
	row := image(stored).data()
	if _, _, exclusive := x.appendKey(nil, row); exclusive {
		return &Duplicate{x.id, x.table.id, row}, nil
	}
	l.shared = true
	return nil, nil
}

// addOldImages completes a new index with the entries that older snapshots
// need, and leaves it to the purge to remove them.
func (x *Index) addOldImages() error {
	t, s := x.table, x.table.store
	if t.chains.Empty() {
		x.built.Store(true)
		return nil
	}
	s.purgeMu.Lock()
	defer s.purgeMu.Unlock()
	s.gate.RLock()
	defer s.gate.RUnlock()
	changes := t.chains.Changes()
	slices.SortStableFunc(changes, func(a, b *mvcc.Version) int { return cmp.Compare(a.Row, b.Row) })
	var entry []byte
	for _, v := range changes {
		if x.entryOf(v.Before, RowID(v.Row), &entry) == nil {
			continue
		}
		if len(entry) > index.MaxKeyBytes {
			if x.omitted == nil {
				x.omitted = new(omittedKeys)
			}
			x.omitted.add(v)
			continue
		}
		v.Rekeyed = true
		if _, err := x.tree.Insert(entry); err != nil {
			return err
		}
	}
	x.built.Store(true)
	return nil
}
