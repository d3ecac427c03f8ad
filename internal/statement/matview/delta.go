package matview

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// change is what a set of written rows comes to, for one group or for one version of a joined row.
type change struct {
	key    []byte
	values []value.Value  // the grouping values, or the row
	state  aggregateState // for a joined row only rows is used: 1 if it arrives, -1 if it goes
}

// delta adds up the rows of terms.
type delta struct {
	view    *view
	changes []*change
	index   map[string]*change
	name    []byte
}

// maxFedScans bounds the changed scans of one delta, whose terms number two to that power.
const maxFedScans = 4

// changedScans returns a bit for each scan whose table has been written.
func (v *view) changedScans() (changed uint64) {
	for i, scan := range v.scans {
		if feed := v.feeds[scan.Table.ID]; feed != nil && len(feed.Rows) > 0 {
			changed |= 1 << i
		}
	}
	return changed
}

// changes returns, in order of key, what the feeds do to the view. For a view of a single scan it is called only once.
func (v *view) changes(changed uint64, snapshot *table.Snapshot) []*change {
	d := v.early
	v.addTerms(&d, changed, snapshot)
	d.changes = slices.DeleteFunc(d.changes, func(c *change) bool { return c.state.isZero() })
	// Statements lock groups in one order, so no two deadlock. Of a row's two versions, the new comes first.
	slices.SortFunc(d.changes, func(a, b *change) int {
		if order := bytes.Compare(a.key, b.key); order != 0 {
			return order
		}
		return int(b.state.rows - a.state.rows)
	})
	return d.changes
}

// addTerms adds the feeds of the changed scans to d.
//
// The tables already hold the changes. A join is linear in each, so with A and B as they now
// are, its change is AB - (A-ΔA)(B-ΔB) = ΔA·B + A·ΔB - ΔA·ΔB: a term for each subset of
// the changed scans, taken away if the subset is even.
func (v *view) addTerms(d *delta, changed uint64, snapshot *table.Snapshot) {
	for fed := changed; fed != 0; fed = (fed - 1) & changed {
		count := bits.OnesCount64(fed)
		v.query(fed).Each(v.env(), snapshot, nil, func(row []value.Value) bool {
			weight := int64(count%2*2 - 1)
			for _, removed := range row[len(row)-count:] {
				if removed.Bool() {
					weight = -weight
				}
			}
			d.add(row[:len(row)-count], weight)
			return true
		})
	}
}

func (d *delta) add(row []value.Value, weight int64) {
	v := d.view
	values, inputs := row[:v.keys], row[v.keys:]
	if v.strategy == byRow {
		values, inputs = row[:v.width], nil
	}
	d.name = v.appendKey(d.name[:0], row)
	keyBytes := len(d.name)
	if v.strategy == byRow {
		d.name = value.AppendRow(d.name, values)
	}
	c := d.index[string(d.name)]
	if c == nil {
		c = &change{shortened(slices.Clone(d.name[:keyBytes])), slices.Clone(values), aggregateState{sums: make([]sum, len(inputs))}}
		if d.index == nil {
			d.index = make(map[string]*change)
		}
		d.index[string(d.name)], d.changes = c, append(d.changes, c)
	}
	c.state.rows += weight
	for i, input := range inputs {
		c.state.sums[i].add(input, weight, v.calls[i].Name != "count")
	}
}

// appendKey appends the key, not yet shortened, of a term's row.
func (v *view) appendKey(dst []byte, row []value.Value) []byte {
	parts := row[:v.keys]
	if v.strategy == byRow {
		parts = row[v.width:]
	}
	for _, part := range parts {
		dst = value.AppendKey(dst, part, 0)
	}
	return dst
}

// applyFeeds reports false, having written nothing, if the view had better be recomputed.
func (v *view) applyFeeds() bool {
	s, changed := &v.storage, v.changedScans()
	if bits.OnesCount64(changed) > maxFedScans {
		return false
	}
	latest := v.env().Tx.Latest(v.env().Context)
	defer latest.Release()
	changes, err := v.tryChanges(changed, latest)
	if bits.OnesCount64(changed) > 1 && sqlerr.IsOfClass(err, sqlerr.DataException) {
		// Terms pair old rows with new ones that they never met, and an expression may fail on those alone.
		return false
	}
	eval.Check(err)
	if !v.isSingleScan() && v.lags(latest) && !slices.EqualFunc(changes, v.changes(changed, s.snapshot), sameChange) {
		eval.Raise(concurrentChangeError(v.table))
	}
	for i, c := range changes {
		v.statement.Tick()
		switch {
		case v.strategy == byGroup:
			v.applyGroup(c)
		case c.state.rows > 0:
			s.put(c.key, c.values, nil)
		case i == 0 || !bytes.Equal(changes[i-1].key, c.key):
			s.remove(s.lock(c.key))
		}
	}
	return true
}

func (v *view) tryChanges(changed uint64, snapshot *table.Snapshot) (_ []*change, err error) {
	defer eval.Catch(&err)
	return v.changes(changed, snapshot), nil
}

func sameChange(a, b *change) bool {
	return bytes.Equal(a.key, b.key) && slices.EqualFunc(a.values, b.values, value.Equal) && bytes.Equal(a.state.encode(), b.state.encode())
}

func (v *view) applyGroup(c *change) {
	s := &v.storage
	old := s.lock(c.key)
	if old.Data == nil {
		if c.state.rows <= 0 {
			eval.Raise(sqlerr.Hinted(sqlerr.Corrupt("materialized view %q has lost a group", v.table.Name), "run REFRESH MATERIALIZED VIEW"))
		}
		found := s.insert(c.key, v.groupRow(c.values, &c.state), c.state.encode())
		if old = found.Row; found.Status == table.Inserted {
			return
		}
	}
	if c.state.merge(stateOf(old), v.calls); c.state.rows == 0 && v.keys > 0 {
		s.remove(old)
		return
	}
	s.update(old, v.groupRow(c.values, &c.state), c.state.encode())
}

// lags reports whether the transaction reads the view as it was before some commit. What it
// writes must then be right both for its own snapshot and for the latest state.
func (v *view) lags(latest *table.Snapshot) bool {
	return v.env().Tx.Options().Isolation >= table.RepeatableRead && !v.storage.pessimistic &&
		v.storage.snapshot.Timestamp() != latest.Timestamp()
}

func concurrentChangeError(view *catalog.Table) error {
	err := sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to a concurrent change under materialized view %q", view.Name)
	return sqlerr.Hinted(err, "retry the transaction")
}
