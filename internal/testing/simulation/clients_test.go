package simulation

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A client is a connection at READ COMMITTED. Locks keep the changes of two
// clients apart, so its view is the latest state with its own laid over it.
type client struct {
	session
	name       string
	relaxed    bool
	inside     bool // a transaction
	changes    []change
	savepoints []int // lengths of changes
	transient  bool
}

// step has one client do one thing, or the administrator.
func (s *simulation) step() {
	c := s.clients[s.random.IntN(len(s.clients))]
	switch n := s.random.IntN(100); {
	case c.inside && s.troubled():
		s.commit(c) // whatever the fault has undone, what commits must be whole
	case !c.inside && (n < 20 || !s.latest().has(hasTable, journal)):
		c.inside = s.succeeded(c.name, "BEGIN", c.exec("BEGIN"))
	case n < 60:
		s.execute(c, s.statement(s.latest().with(c.changes)))
	case n < 64 && s.bulky && s.random.IntN(2) == 0:
		s.readLoads(c)
	case n < 64:
		s.read(c)
	case n < 70 || !c.inside && n < 76:
		s.administer()
	case !c.inside:
		s.execute(c, s.statement(s.latest()))
	case n < 80:
		if text := fmt.Sprint("SAVEPOINT s", len(c.savepoints)); s.succeeded(c.name, text, c.exec(text)) {
			c.savepoints = append(c.savepoints, len(c.changes))
		}
	case n < 90 && len(c.savepoints) > 0:
		i := s.random.IntN(len(c.savepoints))
		if text := fmt.Sprint("ROLLBACK TO s", i); s.succeeded(c.name, text, c.exec(text)) {
			c.changes, c.savepoints = c.changes[:c.savepoints[i]], c.savepoints[:i+1]
			s.tally.savepoints++
		}
	case n < 97:
		s.commit(c)
	default:
		s.succeeded(c.name, "ROLLBACK", c.exec("ROLLBACK"))
		c.end()
	}
}

func (c *client) end() { *c = client{session: c.session, name: c.name, relaxed: c.relaxed} }

func (s *simulation) execute(c *client, st statement) {
	rows, err := c.query(st.text)
	contended := slices.ContainsFunc(s.clients, func(other *client) bool { return other != c && other.inside })
	switch {
	case contended && sqlerr.Is(err, sqlerr.LockNotAvailable), st.fails != "" && sqlerr.Is(err, st.fails):
		s.note(c.name, st.text, err)
		return
	case !s.succeeded(c.name, st.text, err):
		if !c.inside {
			s.doubt(st.changes)
		}
		if !c.inside && st.returns != nil {
			s.doubt([]change{{fact{kind: denseValue}, &content{n: s.latest()[fact{kind: denseValue}].n + 1}}})
		}
		return
	case st.fails != "":
		s.failf("the statement should have failed with %s", st.fails)
	case st.returns != nil:
		st.changes = append(st.changes, st.returns(rows))
	}
	if st.loads {
		s.tally.loads++
	}
	c.changes, c.transient = append(c.changes, st.changes...), c.transient || st.transient
	if !c.inside {
		s.committed(c)
	}
}

func (s *simulation) commit(c *client) {
	if s.succeeded(c.name, "COMMIT", c.exec("COMMIT")) {
		s.committed(c)
		return
	}
	s.doubt(c.changes)
	s.succeeded(c.name, "ROLLBACK", c.exec("ROLLBACK"))
	c.end()
}

func (s *simulation) doubt(changes []change) {
	s.doubtful = append(slices.Clip(s.doubtful), s.latest().with(changes))
}

func (s *simulation) committed(c *client) {
	defer c.end()
	// A draw from the sparse sequence takes no lock, and need not last beside transient rows.
	drawn := s.latest()[fact{kind: sparseValue}].n
	changes := slices.DeleteFunc(c.changes, func(ch change) bool { return ch.kind == sparseValue && (c.transient || ch.n < drawn) })
	if len(changes) == 0 {
		return
	}
	s.tally.commits++
	if s.acknowledge(s.latest().with(changes)); !c.relaxed {
		s.synced()
	}
}

func (s *simulation) read(c *client) {
	view, table := s.latest().with(c.changes), s.random.IntN(tables)
	if !view.has(hasTable, table) {
		return
	}
	low := s.random.IntN(1000)
	var want []string
	for _, f := range view.rows(table, 0, 2*ids) {
		if n := view[f].n; low <= n && n < low+200 {
			want = append(want, rowLine(f, view[f]))
		}
	}
	clauses := fmt.Sprintf("WHERE n >= %d AND n < %d ORDER BY id", low, low+200)
	got, err := readRows(c.session, table, clauses)
	if s.succeeded(c.name, fmt.Sprintf("SELECT FROM t%d %s", table, clauses), err) && !slices.Equal(got, want) {
		s.failf("read %q, want %q", got, want)
	}
}

func (s *simulation) administer() {
	const name = "admin"
	switch n := s.random.IntN(20); {
	case n < 3:
		s.seal()
	case n < 11:
		if s.succeeded(name, "CHECKPOINT", s.admin.exec("CHECKPOINT")) {
			s.synced()
			s.tally.checkpoints++
		}
	case n < 13:
		s.succeeded(name, "VACUUM", s.admin.exec("VACUUM"))
	case n < 15 && s.backup == nil:
		s.backup = s.latest()
		s.backupDone = s.succeeded(name, "backup", s.db.Backup(ctx, backupFile))
	case s.reader.InTransaction():
		s.succeeded("reader", "ROLLBACK", s.reader.exec("ROLLBACK"))
	case s.latest().has(hasTable, journal):
		// Its snapshot keeps old rows, index entries and dropped tables in the checkpoints.
		const text = "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM journal"
		s.succeeded("reader", text, s.reader.exec(text))
	}
}
