package index

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// tinyTree returns an empty tree in a file with the smallest pool.
func tinyTree(t testing.TB, fs vfs.FS) *Tree {
	p, _, err := pager.Open(fs, "test.db", pager.Options{Mode: vfs.Create})
	must.Succeed(t, err)
	return Open(p, 0)
}

func audit(t testing.TB, tree *Tree) {
	t.Helper()
	a := tree.pager.NewAudit(t.Context(), nil)
	must.Succeed(t, Check(a, tree.Root(), nil))
	must.Succeed(t, a.Finish())
}

func collect(t testing.TB, c *Cursor) (entries []string) {
	t.Helper()
	for c.Next() {
		entries = append(entries, string(c.Entry()))
	}
	must.Succeed(t, c.Err())
	return entries
}

func intKey(n uint64) []byte { return be.AppendUint64(append(make([]byte, 0, 20), 1), n) }

// keyShapes stress the prefix, the padded heads, the two-byte lengths and deep trees.
var keyShapes = map[string]func(r *rand.Rand, step int) string{
	"random":    func(r *rand.Rand, _ int) string { return string(intKey(r.Uint64N(1e6))) + strings.Repeat("x", 30) },
	"ascending": func(r *rand.Rand, step int) string { return string(intKey(uint64(step*3 + r.IntN(20)))) },
	"descending": func(_ *rand.Rand, step int) string {
		return string(intKey(uint64(1e6-step))) + strings.Repeat("x", 130)
	},
	"short": func(r *rand.Rand, _ int) string {
		key := make([]byte, r.IntN(10))
		for i := range key {
			key[i] = []byte{0, 1, 0xff}[r.IntN(3)]
		}
		return string(key)
	},
	"long": func(r *rand.Rand, _ int) string {
		return fmt.Sprint(r.IntN(30), strings.Repeat("p", []int{0, 120, 2030, 2030}[r.IntN(4)]), r.IntN(1e4), strings.Repeat("s", r.IntN(9)))
	},
}

func TestAgainstModel(t *testing.T) {
	for name, shape := range keyShapes {
		t.Run(name, func(t *testing.T) {
			fs, random := vfs.NewFaulty(), seeded(len(name))
			tree := tinyTree(t, fs)
			var model []string
			const steps = 12000
			for step := 0; step < steps || len(model) > 0; step++ {
				key, insert := shape(random, step), step < steps && random.IntN(100) < []int{90, 15, 70}[step*3/steps]
				if !insert && len(model) > 0 && random.IntN(10) > 0 {
					key = model[random.IntN(len(model))]
				}
				if step%7 == 0 {
					fs.FailNth(vfs.OpRead, 1+random.IntN(2))
				}
				change := tree.Delete
				if insert {
					change = tree.Insert
				}
				changed, err := change([]byte(key))
				fs.FailNth(vfs.OpRead, 0)
				switch i, found := slices.BinarySearch(model, key); {
				case sqlerr.Is(err, sqlerr.IOError):
				case err != nil || changed != (insert != found):
					t.Fatalf("step %d: changed is %v, error %v", step, changed, err)
				case changed && insert:
					model = slices.Insert(model, i, key)
				case changed:
					model = slices.Delete(model, i, i+1)
				}
				if step%200 == 0 {
					compareRange(t, tree, model, shape(random, step/2), shape(random, step))
				}
				if step%1500 == 0 {
					compareRange(t, tree, model, "", "")
					audit(t, tree)
				}
			}
			audit(t, tree)
			must.Succeed(t, tree.Drop())
			audit(t, tree)
		})
	}
}

func compareRange(t *testing.T, tree *Tree, model []string, low, high string) {
	t.Helper()
	from, _ := slices.BinarySearch(model, low)
	to, _ := slices.BinarySearch(model, high)
	if high == "" {
		to = len(model)
	}
	want := slices.Clone(model[from:max(from, to)])
	var c Cursor
	for _, reverse := range []bool{false, true} {
		if c.Seek(tree, []byte(low), []byte(high), reverse); !slices.Equal(collect(t, &c), want) {
			t.Fatalf("wrong entries in [%q, %q), reverse %v", low, high, reverse)
		}
		slices.Reverse(want)
	}
	floor, found, err := tree.Floor(nil, []byte(high))
	if err != nil || found != (to > 0) || found && string(floor) != model[to-1] {
		t.Fatalf("floor of %q is %q, %v, %v", high, floor, found, err)
	}
	prefix := low[:len(low)*3/4]
	want = slices.DeleteFunc(slices.Clone(model), func(key string) bool { return !strings.HasPrefix(key, prefix) })
	if c.SeekPrefix(tree, []byte(prefix)); !slices.Equal(collect(t, &c), want) {
		t.Fatalf("wrong entries with prefix %q", prefix)
	}
}

func TestScansBesideWriters(t *testing.T) {
	tree := tinyTree(t, vfs.NewMemory())
	tree.pager.RaiseCache(40 * pager.PageSize)
	const writers, keys = 3, 1500
	key := func(n, owner int) []byte {
		return append(append(intKey(uint64(n/20)), bytes.Repeat([]byte("x"), 400)...), byte(n%20), byte(owner))
	}
	for n := 0; n < keys; n += 100 {
		_, err := tree.Insert(key(n, writers))
		must.Succeed(t, err)
	}
	var running atomic.Int32
	running.Store(writers)
	for owner := range writers {
		go func() {
			defer running.Add(-1)
			for round, change := range []func([]byte) (bool, error){tree.Insert, tree.Delete, tree.Insert, tree.Delete} {
				order := seeded(owner + round).Perm(keys)
				if round == 0 {
					slices.Sort(order)
				}
				for _, n := range order {
					if changed, err := change(key(n, owner)); !changed || err != nil {
						t.Errorf("key %d: %v, %v", n, changed, err)
					}
				}
			}
		}()
	}
	var c Cursor
	for reverse := false; running.Load() > 0; reverse = !reverse {
		c.Seek(tree, nil, nil, reverse)
		entries := collect(t, &c)
		if reverse {
			slices.Reverse(entries)
		}
		sorted := slices.IsSorted(entries)
		if stable := slices.DeleteFunc(entries, func(e string) bool { return e[len(e)-1] != writers }); !sorted || len(stable) != keys/100 {
			t.Errorf("scan saw %d lasting entries, sorted %v", len(stable), sorted)
		}
	}
	audit(t, tree)
	if pages := tree.pager.Stats().Pages; pages > 12 {
		t.Errorf("%d entries keep %d pages", keys/100, pages)
	}
}

func TestInsertUniqueOrdersRivals(t *testing.T) {
	tree := Open(pager.NewMemory(), 0)
	const rivals, keys = 4, 3000
	var seen [keys][rivals]int
	var group sync.WaitGroup
	for rival := range rivals {
		group.Go(func() {
			for n := range keys {
				key := append(bytes.Repeat([]byte("x"), n%3*60), intKey(uint64(n*7919%keys))...)
				added, others, err := tree.InsertUnique(AppendRowID(key, uint64(rival*n+rival)), len(key), nil)
				if seen[n][rival] = len(others); !added || err != nil {
					t.Error(added, err)
				}
			}
		})
	}
	group.Wait()
	for n := range seen {
		if slices.Sort(seen[n][:]); seen[n] != [rivals]int{0, 1, 2, 3} {
			t.Fatalf("the rivals for key %d saw %v others", n, seen[n])
		}
	}
	audit(t, tree)
}

// build returns a tree of count entries with evenly spread keys.
func build(t testing.TB, count uint64) *Tree {
	tree := Open(pager.NewMemory(), 0)
	b := tree.NewBuilder()
	for n := range count {
		if err := b.Add(AppendRowID(intKey(n), n+1)); err != nil {
			t.Fatal(err)
		}
	}
	must.Succeed(t, b.Finish())
	return tree
}

func TestAscendingUniqueKeysSeeTheirTwins(t *testing.T) {
	for _, padding := range []int{0, 1, 3, 40} {
		tree, id := Open(pager.NewMemory(), 0), uint64(0)
		for n := range uint64(5000) {
			key := append(intKey(n), make([]byte, padding)...)
			for twins := range int(n%3 + 1) {
				id += 1000
				added, others, err := tree.InsertUnique(AppendRowID(slices.Clone(key), id), len(key), nil)
				if !added || len(others) != twins || err != nil {
					t.Fatalf("key %x with %d twins: added %v, saw %v, %v", key, twins, added, others, err)
				}
			}
		}
		audit(t, tree)
	}
}

func TestInsertAscendingEqualsInsert(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tree, want := Open(pager.NewMemory(), 0), map[string]bool{}
	for range 300 {
		run, start := make([][]byte, random.IntN(200)), random.Uint64N(50_000)
		for i := range run {
			start += random.Uint64N(20) // 0 repeats an entry
			run[i] = append(intKey(start), make([]byte, start%7*30)...)
			want[string(run[i])] = true
		}
		must.Succeed(t, tree.InsertAscending(run))
	}
	audit(t, tree)
	var c Cursor
	for c.Seek(tree, nil, nil, false); c.Next(); {
		if !want[string(c.Entry())] {
			t.Fatalf("entry %x is there twice, or was never added", c.Entry())
		}
		delete(want, string(c.Entry()))
	}
	if len(want) > 0 {
		t.Errorf("%d entries are missing", len(want))
	}
}

func TestAscendingLoadsFillPages(t *testing.T) {
	const count = 100_000
	inserted := Open(pager.NewMemory(), 0)
	for n := range uint64(count) {
		_, err := inserted.Insert(AppendRowID(intKey(n), n+1))
		must.Succeed(t, err)
	}
	var c Cursor
	for _, tree := range []*Tree{inserted, build(t, count)} {
		audit(t, tree)
		if c.Seek(tree, nil, nil, false); len(collect(t, &c)) != count {
			t.Error("entries are missing")
		}
		if each := tree.pager.Stats().Pages * pager.PageSize / count; each > 9 {
			t.Errorf("an entry of 12 bytes takes %d", each)
		}
	}
	key := intKey(777)
	if n := testing.AllocsPerRun(10, func() { c.SeekPrefix(inserted, key); c.Next() }); n > 0 || c.RowID() != 778 {
		t.Errorf("a lookup makes %v allocations and finds row %d", n, c.RowID())
	}
}

func TestShare(t *testing.T) {
	for _, count := range []uint64{200, 5000, 720_000} {
		tree := build(t, count)
		for _, r := range [][2]float64{{0, 1}, {0, 0.1}, {0.3, 0.8}, {0.5, 0.51}, {0.99, 1}} {
			got, err := tree.Share(intKey(uint64(r[0]*float64(count))), intKey(uint64(r[1]*float64(count))))
			if want := r[1] - r[0]; err != nil || got < want/1.5 || got > want*1.5 {
				t.Errorf("%d entries: share of %v is %v, %v", count, r, got, err)
			}
		}
	}
}

func TestBadEntriesAreRefused(t *testing.T) {
	tree := Open(pager.NewMemory(), 0)
	if _, err := tree.Insert(make([]byte, MaxKeyBytes+1)); !sqlerr.Is(err, sqlerr.ProgramLimitExceeded) || tree.Root() != 0 {
		t.Errorf("a long entry gave %v and root %d", err, tree.Root())
	}
	b := tree.NewBuilder()
	if must.Succeed(t, b.Add([]byte("b"))); b.Add([]byte("a")) == nil {
		t.Error("the builder took entries out of order")
	}
}

func TestRowIDsSortAndDecode(t *testing.T) {
	ids := []uint64{0, math.MaxUint64}
	for bit := range 64 {
		ids = append(ids, 1<<bit, 1<<bit-1, 1<<bit+1)
	}
	slices.Sort(ids)
	var previous []byte
	for _, id := range slices.Compact(ids) {
		entry := AppendRowID([]byte("key"), id)
		if key, got := SplitRowID(entry); string(key) != "key" || got != id || bytes.Compare(previous, entry) >= 0 {
			t.Fatalf("id %d is encoded as %x", id, entry)
		}
		previous = entry
	}
}

// FuzzNode changes a real node. Whatever passes as well formed must be searchable.
func FuzzNode(f *testing.F) {
	f.Add(uint16(0), []byte{})
	f.Add(uint16(countAt), []byte{0xff, 0xff})
	f.Add(uint16(pager.PageSize-2), []byte{0x80})
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		var n node
		n.reset(0, []byte("k"))
		for i := range 60 {
			n.insert(i, append([]byte{'k', byte(i)}, make([]byte, i*3)...), 0)
		}
		if copy(n[at%pager.PageSize:], patch); !n.wellFormed() {
			return
		}
		for i := range n.count() {
			if got, found := n.search(n.appendKey(nil, i)); got != i || !found {
				t.Fatalf("key %d is found at %d, %v", i, got, found)
			}
		}
	})
}

func BenchmarkLookup(b *testing.B) {
	tree, random, key := build(b, 1e6), seeded(1), intKey(0)
	var c Cursor
	for b.Loop() {
		n := random.Uint64N(1e6)
		be.PutUint64(key[1:], n)
		if c.SeekPrefix(tree, key); !c.Next() || c.RowID() != n+1 {
			b.Fatal("not found")
		}
	}
}

func BenchmarkInsertMillion(b *testing.B) {
	for name, step := range map[string]uint64{"ascending": 1, "random": 618_033} {
		b.Run(name, func(b *testing.B) {
			key := intKey(0)
			for b.Loop() {
				tree := Open(pager.NewMemory(), 0)
				for n := range uint64(1e6) {
					be.PutUint64(key[1:], n*step%1e6)
					if _, _, err := tree.InsertUnique(AppendRowID(key, n+1), len(key), nil); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func BenchmarkBuildMillion(b *testing.B) {
	for b.Loop() {
		build(b, 1e6)
	}
}
