package table

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

var seeds = flag.Int("seeds", 30, "how many seeds the random tests try")

// state is a table by key. writes are changes to one, with nil for a deletion.
type (
	state  map[int64]item
	writes map[int64]*item
)

func (s state) with(w writes) state {
	result := maps.Clone(s)
	for key, i := range w {
		if i == nil {
			delete(result, key)
		} else {
			result[key] = *i
		}
	}
	return result
}

func (s state) items() []item { return sorted(slices.Collect(maps.Values(s))) }

type modelClient struct {
	client
	base       state // its snapshot, from REPEATABLE READ up
	writes     writes
	savepoints []modelSavepoint
	views      []modelView
}

type modelSavepoint struct {
	Savepoint
	writes writes
}

type modelView struct {
	snap *Snapshot
	want state
}

// A simulation interleaves connections on one goroutine. None ever waits: a
// statement that would have to fails instead.
type simulation struct {
	*testing.T
	random    *rand.Rand
	fs        *vfs.Faulty
	store     *Store
	clients   []*modelClient
	committed state
	undurable []state // what a power cut may leave, from the last strict commit on
	extraID   IndexID
}

const modelKeys = 40

func TestAgainstModel(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := &simulation{T: t, random: rand.New(rand.NewPCG(seed, 1)), fs: vfs.NewFaulty(), committed: state{}, extraID: 10}
			m.open()
			for range 600 {
				m.step()
			}
			for _, c := range m.clients {
				c.Close()
			}
			m.store.purgeAll()
			if !m.store.Table(itemsID).chains.Empty() || len(m.store.Locks()) > 0 {
				t.Fatal("versions or locks are left")
			}
			ok(t, m.store.Close())
			m.open()
			wantEqual(t, contents(m.store), m.committed.items())
		})
	}
}

func (m *simulation) open() {
	m.store = openItems(m, m.fs, Options{Manual: true, CacheBytes: 1 << 20, SortBytes: 400})
	ok(m, m.store.Check(ctx))
	m.clients, m.undurable = nil, []state{m.committed}
	for range 3 {
		c := &modelClient{client: connect(m.store)}
		c.LockTimeout = 0
		m.clients = append(m.clients, c)
	}
}

func (m *simulation) step() {
	c := m.clients[m.random.IntN(len(m.clients))]
	if !c.Active() {
		c.Begin(TxOptions{Isolation: []Isolation{ReadCommitted, RepeatableRead}[m.random.IntN(2)], Relaxed: m.random.IntN(2) == 0})
		c.base, c.writes, c.savepoints = nil, writes{}, nil
		if c.options.Isolation == RepeatableRead {
			c.Snapshot(ctx).Release()
			c.base = m.committed
		}
	}
	switch n := m.random.IntN(100); {
	case n < 45:
		m.write(c)
	case n < 52:
		c.views = append(c.views, modelView{c.Snapshot(ctx), m.seenBy(c)})
	case n < 62 && len(c.views) > 0:
		m.verify(c.views[0])
		c.views[0].snap.Release()
		c.views = c.views[1:]
	case n < 67:
		c.savepoints = append(c.savepoints, modelSavepoint{c.Savepoint(), maps.Clone(c.writes)})
	case n < 71 && len(c.savepoints) > 0:
		c.savepoints = c.savepoints[:1+m.random.IntN(len(c.savepoints))]
		last := c.savepoints[len(c.savepoints)-1]
		m.closeViews(c)
		c.RollbackTo(last.Savepoint)
		c.writes = maps.Clone(last.writes)
	case n < 86:
		m.commit(c)
	case n < 89:
		m.closeViews(c)
		c.Rollback()
	case n < 92:
		m.toggleIndex(c)
	case n < 95:
		m.store.purgeAll()
		ok(m, m.store.Check(ctx))
	case n < 98:
		ok(m, m.store.Checkpoint())
		m.undurable = []state{m.committed}
	default:
		m.crash()
	}
}

func (m *simulation) seenBy(c *modelClient) state {
	if c.base != nil {
		return c.base.with(c.writes)
	}
	return m.committed.with(c.writes)
}

func (m *simulation) closeViews(c *modelClient) {
	for _, view := range c.views {
		m.verify(view)
		view.snap.Release()
	}
	c.views = nil
}

func (m *simulation) write(c *modelClient) {
	low := m.random.Int64N(modelKeys)
	high := low + m.random.Int64N(4)
	seen, made := m.seenBy(c), writes{}
	var added []item
	var err error
	if m.random.IntN(5) < 2 {
		added = append(added, item{low, m.random.Int64N(4), m.random.Int64N(100), m.padding()})
		err = c.insert(added[0])
	} else {
		shift, group, padding := m.random.Int64N(3)-1, m.random.Int64N(4), m.padding()
		edit := func(i *item) { *i = item{i.key + shift, group, i.amount + 1, padding} }
		if m.random.IntN(4) == 0 {
			edit = nil
		}
		err = c.modify(low, high, edit)
		for _, i := range seen.items() {
			if low <= i.key && i.key <= high {
				if made[i.key] = nil; edit != nil {
					edit(&i)
					added = append(added, i)
				}
			}
		}
	}
	duplicate, shadowed := false, false
	latest, remaining := m.committed.with(c.writes).with(made), seen.with(made)
	for _, i := range added {
		_, taken := latest[i.key]
		_, stale := remaining[i.key]
		duplicate, shadowed = duplicate || taken, shadowed || stale
		made[i.key] = &i
	}
	switch {
	case sqlerr.Is(err, sqlerr.LockNotAvailable):
	case sqlerr.Is(err, sqlerr.SerializationFailure) && c.base != nil:
	case duplicate:
		wantCode(m, err, sqlerr.UniqueViolation)
	case shadowed && err == nil:
		// The snapshot now has two rows with one key, which the model cannot express.
		m.closeViews(c)
		c.Rollback()
	default:
		ok(m, err)
		m.note(c, made)
	}
}

// note adds made to c's writes. A key that c has both added and removed is no
// longer c's: another connection may take it.
func (m *simulation) note(c *modelClient, made writes) {
	maps.Copy(c.writes, made)
	for key, i := range c.writes {
		if _, exists := m.committed[key]; i == nil && !exists {
			delete(c.writes, key)
		}
	}
}

func (m *simulation) padding() int64 {
	return []int64{0, 0, 0, 10, 10, 300, 300, 3000, 3000, 70000}[m.random.IntN(10)]
}

func (m *simulation) commit(c *modelClient) {
	strict := !c.options.Relaxed && c.redoBytes() > 0
	ok(m, c.Commit(ctx))
	m.committed = m.committed.with(c.writes)
	if m.undurable = append(m.undurable, m.committed); strict {
		m.undurable = []state{m.committed}
	}
}

// toggleIndex creates or drops an index on amount.
func (m *simulation) toggleIndex(c *modelClient) {
	var err error
	if x := m.store.Index(m.extraID); x != nil && x.droppedAt.Load() == 0 {
		err = c.DropIndex(ctx, x)
	} else {
		m.extraID++
		_, _, err = c.CreateIndex(ctx, c.items(), m.extraID, onSlot(2, false))
	}
	if !sqlerr.Is(err, sqlerr.LockNotAvailable) && !sqlerr.Is(err, sqlerr.SerializationFailure) {
		ok(m, err)
	}
}

func (m *simulation) verify(view modelView) {
	want := view.want.items()
	var got []item
	var rows HeapCursor
	for rows.Open(view.snap, m.store.Table(itemsID), RowRange{}, Access{}); rows.Next(); {
		got = append(got, decode(rows.Row()))
	}
	ok(m, rows.Err())
	wantEqual(m, sorted(got), want)

	var entries IndexCursor
	for _, x := range m.store.Table(itemsID).allIndexes() {
		if x.dropped.Load() {
			continue
		}
		got = nil
		for entries.Open(view.snap, x, KeyRange{Reverse: m.random.IntN(2) == 0}, Access{}); entries.Next(); {
			got = append(got, decode(entries.Row()))
		}
		ok(m, entries.Err())
		wantEqual(m, sorted(got), want)
	}

	low, high := m.random.Int64N(modelKeys/2), modelKeys/2+m.random.Int64N(modelKeys/2)
	r := KeyRange{Low: intKey(low), High: intKey(high), LowOpen: low%2 == 0, HighOpen: high%2 == 0, KeysOnly: true}
	var keys, wantKeys []int64
	for entries.Open(view.snap, m.store.Index(byKeyID), r, Access{}); entries.Next(); {
		key, _ := value.DecodeIntKey(entries.Key())
		keys = append(keys, key)
	}
	for _, i := range want {
		if (i.key > low || i.key == low && !r.LowOpen) && (i.key < high || i.key == high && !r.HighOpen) {
			wantKeys = append(wantKeys, i.key)
		}
	}
	wantEqual(m, keys, wantKeys)
}

func (m *simulation) crash() {
	allowed := m.undurable
	if m.random.IntN(2) == 0 {
		m.fs = m.fs.Crash(m.random.Uint64())
	} else {
		m.fs, allowed = m.fs.Clone(), []state{m.committed}
	}
	m.open()
	got := contents(m.store)
	i := slices.IndexFunc(allowed, func(s state) bool { return slices.Equal(s.items(), got) })
	if i < 0 {
		m.Fatalf("recovered %v, want one of %v", got, allowed)
	}
	m.committed, m.undurable = allowed[i], []state{allowed[i]}
}
