package simulation

import (
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	tables = 3

	// The tables t0, t1 and t2 come and go. Their triggers write to journal.
	baseSchema = `
		CREATE SEQUENCE sparse;
		CREATE DENSE SEQUENCE dense;
		CREATE TRANSIENT TABLE scratch (body TEXT);
		CREATE TABLE journal (id BIGSERIAL PRIMARY KEY, source INT, item INT, n INT)`
	journal = tables
)

type kind uint8

const (
	hasTable   kind = iota
	hasColumn       // the column extra
	hasIndex        // on n
	hasTrigger      // AFTER UPDATE
	hasRow
	hasLoad // n rows of the table loaded, which is there while its load 0 is
	denseValue
	sparseValue // n was drawn, so only higher values may follow
)

// A fact is something that the database holds.
type fact struct {
	kind      kind
	table, id int
}

type content struct {
	n    int
	text string
}

// A state is a whole database. It never changes.
type state map[fact]content

// A change sets a fact, or without content removes it.
type change struct {
	fact
	*content
}

func (s state) has(k kind, table int) bool {
	_, ok := s[fact{k, table, 0}]
	return ok
}

func (s state) with(changes []change) state {
	next := maps.Clone(s)
	for _, c := range changes {
		if c.content == nil {
			delete(next, c.fact)
		} else {
			next[c.fact] = *c.content
		}
	}
	return next
}

// rows returns the facts of a table's rows with ids from low to high, in order.
func (s state) rows(table, low, high int) (found []fact) {
	for f := range s {
		if f.kind == hasRow && f.table == table && low <= f.id && f.id <= high {
			found = append(found, f)
		}
	}
	slices.SortFunc(found, func(a, b fact) int { return a.id - b.id })
	return found
}

func digest(body string) string {
	return fmt.Sprintf("%d bytes %08x", len(body), crc32.ChecksumIEEE([]byte(body)))
}

func rowLine(f fact, c content) string {
	return fmt.Sprintf("t%d row %d|%d|%s", f.table, f.id, c.n, c.text)
}

// lines lists what a dump of the state shows.
func (s state) lines() (lines []string) {
	for f, c := range s {
		switch {
		case f.kind == sparseValue:
		case f.kind == denseValue:
			lines = append(lines, fmt.Sprint("dense ", c.n+1))
		case f.kind == hasLoad:
			lines = append(lines, fmt.Sprintf("load %d|%d", f.id, c.n))
		case f.kind == hasRow && f.table == journal:
			lines = append(lines, "journal "+c.text)
		case f.kind == hasRow:
			lines = append(lines, rowLine(f, c))
		case f.table == journal:
			lines = append(lines, "table journal")
		default:
			lines = append(lines, fmt.Sprintf([...]string{"table t%d", "column t%d", "index t%d_n", "trigger t%d_watch"}[f.kind], f.table))
		}
	}
	slices.Sort(lines)
	return lines
}

// dump returns the lines of a database, and the next value of its sparse sequence.
func dump(s session) (lines []string, sparse int, err error) {
	if err := s.exec("BEGIN"); err != nil {
		return nil, 0, err
	}
	defer s.Rollback()
	if lines, err = s.query("SELECT 'journal ' || source || '|' || item || '|' || n FROM journal"); sqlerr.Is(err, sqlerr.UndefinedTable) {
		return nil, 1, nil
	} else if err != nil {
		return nil, 0, err
	}
	for table := range tables {
		if lines, err = appendTable(lines, s, table); err != nil {
			return nil, 0, err
		}
	}
	loads, err := s.query("SELECT 'load ' || id || '|' || count(*) FROM loaded GROUP BY id")
	if err != nil && !sqlerr.Is(err, sqlerr.UndefinedTable) {
		return nil, 0, err
	}
	lines = append(lines, loads...)
	rest, err := s.query(`
		SELECT nextval('sparse')::text
		UNION ALL SELECT 'dense ' || nextval('dense')
		UNION ALL SELECT 'transient row ' || length(body) FROM scratch
		UNION ALL SELECT 'index ' || indexname FROM pg_indexes WHERE indexname LIKE 't__n'
		UNION ALL SELECT 'trigger ' || trigger_name FROM information_schema.triggers`)
	if err != nil {
		return nil, 0, err
	}
	lines = append(append(lines, "table journal"), rest[1:]...)
	slices.Sort(lines)
	sparse, err = strconv.Atoi(rest[0])
	return lines, sparse, err
}

func appendTable(lines []string, s session, table int) ([]string, error) {
	rows, err := readRows(s, table, "")
	if sqlerr.Is(err, sqlerr.UndefinedTable) {
		return lines, nil
	} else if err != nil {
		return nil, err
	}
	lines = append(append(lines, rows...), fmt.Sprint("table t", table))
	switch wrong, err := s.query(fmt.Sprintf("SELECT id FROM t%d WHERE extra IS DISTINCT FROM 7", table)); {
	case err == nil:
		return append(append(lines, wrong...), fmt.Sprint("column t", table)), nil
	case !sqlerr.Is(err, sqlerr.UndefinedColumn):
		return nil, err
	}
	return lines, nil
}

func readRows(s session, table int, clauses string) ([]string, error) {
	rows, err := s.query(fmt.Sprintf("SELECT id, n, body FROM t%d %s", table, clauses))
	for i, row := range rows {
		bodyAt := strings.LastIndexByte(row, '|') + 1
		rows[i] = fmt.Sprintf("t%d row %s%s", table, row[:bodyAt], digest(row[bodyAt:]))
	}
	return rows, err
}

// difference shows the lines that only one of two sorted lists has.
func difference(got, want []string) string {
	var out strings.Builder
	for len(got)+len(want) > 0 && out.Len() < 1000 {
		switch {
		case len(want) == 0 || len(got) > 0 && got[0] < want[0]:
			fmt.Fprintf(&out, "\n\tunexpected: %s", got[0])
			got = got[1:]
		case len(got) == 0 || want[0] < got[0]:
			fmt.Fprintf(&out, "\n\tmissing: %s", want[0])
			want = want[1:]
		default:
			got, want = got[1:], want[1:]
		}
	}
	return out.String()
}

// history is the states that a crash may leave.
type history struct {
	states   []state // the last that is known to be durable, and each acknowledged since
	doubtful []state // of commits that failed after the last of those
}

func (h *history) latest() state { return h.states[len(h.states)-1] }

func (h *history) acknowledge(s state) { *h = history{states: append(slices.Clip(h.states), s)} }

// synced rules out the states before the latest.
func (h *history) synced() { h.states = h.states[len(h.states)-1:] }

// match returns the oldest state that agrees with a dump. Unless the power was
// cut, no acknowledged commit may be missing, even a relaxed one.
func (h *history) match(lines []string, sparse int, powerWasCut bool) (state, error) {
	allowed := h.states
	if !powerWasCut {
		allowed = allowed[len(allowed)-1:]
	}
	for _, s := range slices.Concat(allowed, h.doubtful) {
		if drawn := s[fact{kind: sparseValue}].n; slices.Equal(lines, s.lines()) {
			if sparse <= drawn {
				return nil, fmt.Errorf("the sequence gave %d after %d was committed", sparse, drawn)
			}
			return s, nil
		}
	}
	return nil, fmt.Errorf("the database is in none of %d allowed states; against the latest:%s",
		len(allowed)+len(h.doubtful), difference(lines, h.latest().lines()))
}
