package simulation

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A load is one insert so large that the store postpones its index entries. It has equally many rows of each key.
const (
	loadKeys    = 100
	minLoadRows = 2100
	maxLoads    = 3
)

// loads returns the facts of the loads after the first, which has one row and stays.
func (s state) loads() (found []fact) {
	for f := range s {
		if f.kind == hasLoad && f.id > 0 {
			found = append(found, f)
		}
	}
	return found
}

func (s *simulation) load(view state) (st statement) {
	switch {
	case !view.has(hasLoad, 0):
		st.text = "BEGIN ATOMIC CREATE TABLE loaded (id INT, k INT); CREATE INDEX ON loaded (k); INSERT INTO loaded VALUES (0, NULL); END"
		st.set(fact{kind: hasLoad}, content{n: 1})
		return st
	case len(view.loads()) >= maxLoads:
		st.text = "DELETE FROM loaded WHERE k >= 0"
		st.remove(view.loads()...)
		return st
	}
	s.lastLoad++
	rows, key := minLoadRows+loadKeys*s.random.IntN(24), fmt.Sprint("i * 37 % ", loadKeys)
	if s.random.IntN(5) == 0 {
		key, st.fails = fmt.Sprintf("%s + 1 / (%d - i)", key, rows), sqlerr.DivisionByZero
	}
	st.text, st.loads = fmt.Sprintf("INSERT INTO loaded SELECT %d, %s FROM generate_series(1, %d) i", s.lastLoad, key, rows), true
	st.set(fact{hasLoad, 0, s.lastLoad}, content{n: rows})
	return st
}

// readLoads counts the rows of one key, which the index serves.
func (s *simulation) readLoads(c *client) {
	view, want := s.latest().with(c.changes), 0
	if !view.has(hasLoad, 0) {
		return
	}
	for _, f := range view.loads() {
		want += view[f].n / loadKeys
	}
	text := fmt.Sprint("SELECT count(*) FROM loaded WHERE k = ", s.random.IntN(loadKeys))
	if got, err := c.query(text); s.succeeded(c.name, text, err) && !slices.Equal(got, []string{strconv.Itoa(want)}) {
		s.failf("read %q, want %d", got, want)
	}
}
