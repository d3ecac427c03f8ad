package simulation

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const ids = 40

// A statement is SQL together with what the model says of it.
type statement struct {
	text    string
	changes []change
	fails   string                     // the SQLSTATE that it must give
	returns func(rows []string) change // checks its rows, which decide one more change
	// transient is set if it writes rows that are not logged.
	transient bool
	// loads is set if it inserts enough rows to leave index entries in a backlog.
	loads bool
}

func (st *statement) set(f fact, c content) { st.changes = append(st.changes, change{f, &c}) }

func (st *statement) remove(facts ...fact) {
	for _, f := range facts {
		st.changes = append(st.changes, change{fact: f})
	}
}

// statement picks one that suits a connection's view.
func (s *simulation) statement(view state) (st statement) {
	table := s.random.IntN(tables)
	switch n := s.random.IntN(100); {
	case !view.has(hasTable, journal):
		st.text = baseSchema
		st.set(fact{hasTable, journal, 0}, content{})
		st.set(fact{kind: denseValue}, content{})
	case s.bulky && s.random.IntN(4) == 0:
		return s.load(view)
	case !view.has(hasTable, table):
		st.text = fmt.Sprintf("CREATE TABLE t%d (id INT PRIMARY KEY, n INT, body TEXT)", table)
		st.set(fact{hasTable, table, 0}, content{})
	case n < 35:
		return s.insert(view, table)
	case n < 55:
		return s.update(view, table)
	case n < 65:
		low, high := s.idRange()
		st.text = fmt.Sprintf("DELETE FROM t%d WHERE id BETWEEN %d AND %d", table, low, high)
		st.remove(view.rows(table, low, high)...)
	case n < 68:
		st.text = "DELETE FROM journal"
		st.remove(view.rows(journal, 0, math.MaxInt)...)
	case n < 71:
		st.text, st.transient = "INSERT INTO scratch VALUES (repeat('s', 5000))", true
	case n < 76:
		return s.draw("sparse", sparseValue, view)
	case n < 80:
		return s.draw("dense", denseValue, view)
	default:
		return s.changeSchema(view, table)
	}
	return st
}

func (s *simulation) idRange() (low, high int) {
	low = s.random.IntN(ids)
	return low, low + s.random.IntN(1+s.random.IntN(24))
}

// body returns an expression and the digest of its value. The largest bodies
// fill overflow pages, and a few of them a piece of the log.
func (s *simulation) body() (expression, text string) {
	const wordBytes = 8
	word := fmt.Sprintf("%0*x", wordBytes, s.random.Uint32())
	count := s.random.IntN([]int{30, 30, 30, 30, 30, 300, 300, 300, 2000, s.largestBody}[s.random.IntN(10)]) / wordBytes
	return fmt.Sprintf("repeat('%s', %d)", word, count), digest(strings.Repeat(word, count))
}

// insert sometimes meets a duplicate, after rows that must then be undone.
func (s *simulation) insert(view state, table int) (st statement) {
	low, high := s.idRange()
	n := s.random.IntN(1000)
	body, text := s.body()
	st.text = fmt.Sprintf("INSERT INTO t%d (id, n, body) SELECT i, %d + i, %s FROM generate_series(%d, %d) i", table, n, body, low, high)
	upsert := s.random.IntN(4) > 0
	if upsert {
		st.text += " ON CONFLICT (id) DO UPDATE SET n = excluded.n, body = excluded.body"
	}
	for id := low; id <= high; id++ {
		f := fact{hasRow, table, id}
		if _, exists := view[f]; !exists {
			st.set(f, content{n + id, text})
		} else if s.updateRow(&st, view, f, content{n + id, text}); !upsert {
			st.fails = sqlerr.UniqueViolation
		}
	}
	return st
}

func (s *simulation) update(view state, table int) (st statement) {
	low, high := s.idRange()
	body, text := "body", ""
	if s.random.IntN(2) == 0 {
		body, text = s.body()
	}
	st.text = fmt.Sprintf("UPDATE t%d SET n = n + 1, body = %s WHERE id BETWEEN %d AND %d", table, body, low, high)
	for _, f := range view.rows(table, low, high) {
		c := view[f]
		if c.n++; text != "" {
			c.text = text
		}
		s.updateRow(&st, view, f, c)
	}
	return st
}

func (s *simulation) updateRow(st *statement, view state, f fact, c content) {
	if st.set(f, c); view.has(hasTrigger, f.table) {
		s.journalRows++
		st.set(fact{hasRow, journal, s.journalRows}, content{text: fmt.Sprintf("%d|%d|%d", f.table, f.id, c.n)})
	}
}

func (s *simulation) draw(name string, k kind, view state) statement {
	return statement{text: fmt.Sprintf("SELECT nextval('%s')", name), returns: func(rows []string) change {
		n, err := strconv.Atoi(rows[0])
		if last := view[fact{kind: k}].n; err != nil || n <= last || k == denseValue && n != last+1 {
			s.failf("sequence %s gave %s after %d", name, rows[0], last)
		}
		return change{fact{kind: k}, &content{n: n}}
	}}
}

func (s *simulation) changeSchema(view state, table int) (st statement) {
	toggle := func(k kind, create, drop string) {
		if st.text = create; view.has(k, table) {
			st.text = drop
			st.remove(fact{k, table, 0})
		} else {
			st.set(fact{k, table, 0}, content{})
		}
	}
	switch n := s.random.IntN(14); {
	case n < 4:
		toggle(hasIndex, "CREATE INDEX t#_n ON t# (n)", "DROP INDEX t#_n")
	case n < 7:
		toggle(hasTrigger, `CREATE TRIGGER t#_watch AFTER UPDATE ON t# FOR EACH ROW
			BEGIN INSERT INTO journal (source, item, n) VALUES (#, new.id, new.n); END`, "DROP TRIGGER t#_watch")
	case n < 10:
		toggle(hasColumn, "ALTER TABLE t# ADD extra INT DEFAULT 7", "ALTER TABLE t# DROP extra")
	case n < 12:
		st.text = "ALTER TABLE t# ALTER id TYPE BIGINT USING id + 0" // rewrites the rows and indexes
	case n < 13:
		st.text = "TRUNCATE t#"
		st.remove(view.rows(table, 0, math.MaxInt)...)
	default:
		st.text = "DROP TABLE t#"
		st.remove(view.rows(table, 0, math.MaxInt)...)
		for k := hasTable; k < hasRow; k++ {
			st.remove(fact{k, table, 0})
		}
	}
	st.text = strings.ReplaceAll(st.text, "#", strconv.Itoa(table))
	return st
}
