package engine_test

import (
	"database/sql"
	"flag"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/testing/querygen"
	"github.com/solidgo/solidgo/internal/testing/sqltest"
)

var (
	shapeSeeds   = flag.Uint64("seeds", 2, "how many seeds TestRandomShapesAgree tries")
	scriptStride = flag.Int("stride", 8, "TestScriptShapesAgree runs one script in so many")
)

// varied changes one literal of a text: a number a little, and a string to another of the text's, or to part of itself.
func varied(random *rand.Rand, text string) string {
	var literals []parser.Token
	scanner := parser.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if token.Kind == parser.Integer || token.Kind == parser.Decimal || token.Kind == parser.String {
			literals = append(literals, token)
		}
	}
	if len(literals) == 0 {
		return text
	}
	l, other := literals[random.IntN(len(literals))], literals[random.IntN(len(literals))]
	written := text[l.Pos:l.End-1] + strconv.Itoa(random.IntN(10))
	if l.Kind == parser.String {
		if other.Kind != parser.String || other == l {
			other.Text = l.Text[:random.IntN(len(l.Text)+1)]
		}
		written = "'" + strings.ReplaceAll(other.Text, "'", "''") + "'"
	}
	return text[:l.Pos] + written + text[l.End:]
}

func TestRandomShapesAgree(t *testing.T) {
	const queries, variations = 100, 4
	for seed := range *shapeSeeds {
		generator, random := querygen.New(seed), rand.New(rand.NewPCG(seed, 1))
		dsn := ":memory:?dialect=" + [...]string{"solid", "postgres"}[seed%2]
		s := newSharer(t, dbtest.Conn(t, dbtest.Open(t, dsn, append(append(generator.Tables(), generator.Indexes()...), "ANALYZE")...)))
		for range queries {
			text := generator.Query().SQL
			s.teach(text)
			s.comparePlans(text)
			for range variations {
				s.compareOutcomes(varied(random, text))
			}
		}
		if s.unparsed < queries*variations/10 {
			t.Errorf("seed %d: only %d texts shared a plan", seed, s.unparsed)
		}
	}
}

// scriptServer gives a script its connections, all to one file in the working directory.
type scriptServer struct{ t *testing.T }

func (d scriptServer) Connect(options string) (*sql.Conn, func() bool, error) {
	db, err := sql.Open("solidgo", "test.db?lock_timeout=10ms&"+options)
	if err != nil {
		return nil, nil, err
	}
	d.t.Cleanup(func() { db.Close() })
	conn, err := db.Conn(d.t.Context())
	return conn, func() bool { return true }, err
}

func (scriptServer) Restart(_ bool, disconnect func()) error {
	disconnect()
	return nil
}

var (
	sharable = regexp.MustCompile(`(?is)^\s*(insert|update|delete|merge|(select|with)\b.*\b(where|on))\b[^;]*;?\s*$`)
	// Other values could keep these from ending, or they tell of the texts and the times of statements.
	unvaried = regexp.MustCompile(`(?i)recursive|connect by|sleep|random|activity|pg_stat|sys_|now\(|_time|@@`)
)

// TestScriptShapesAgree tries variations of each statement of the SQL scripts before it runs.
// They use up sequences, so what the scripts expect is of no concern.
func TestScriptShapesAgree(t *testing.T) {
	scripts, unparsed := 0, 0
	must.Succeed(t, filepath.WalkDir("../../testdata", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".test" {
			return err
		}
		text, err := os.ReadFile(path)
		if scripts++; err != nil || scripts%*scriptStride != 0 || strings.Contains(string(text), "\nresume") {
			return err
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir()) // for the files that the script makes
			random, serial := rand.New(rand.NewPCG(1, 1)), 0
			before := func(conn *sql.Conn, text string) {
				session, err := dbtest.SessionOf(conn)
				if err != nil || session.Err() != nil || session.InTransaction() || !sharable.MatchString(text) || unvaried.MatchString(text) {
					return
				}
				s := &sharer{t: t, conn: conn, session: session, serial: serial}
				s.teach(text)
				for _, text := range []string{text, varied(random, text), varied(random, text)} {
					s.compareOutcomes(text)
				}
				serial, unparsed = s.serial, unparsed+s.unparsed
			}
			sqltest.Script{Text: string(text), Before: before}.Run(scriptServer{t})
		})
		return nil
	}))
	if t.Logf("%d texts shared a plan", unparsed); unparsed < 100 {
		t.Error("too few texts shared a plan")
	}
}
