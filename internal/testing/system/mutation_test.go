package system

import (
	"flag"
	"iter"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var (
	mutationSeeds       = flag.Int("mutation.seeds", 8, "how many scripts TestMutatedScripts runs")
	mutationFirst       = flag.Int("mutation.first", 0, "the first seed of TestMutatedScripts")
	mutationConnections = flag.Int("mutation.connections", 1, "how many connections run each script at once; with more than one a seed does not repeat")
	mutationTrace       = flag.Bool("mutation.trace", false, "log each statement of TestMutatedScripts")
)

// TestMutatedScripts runs a script for each seed, and around each statement some mutants of it,
// which so find their tables in place. Nearly all changes to bytes give a syntax error; these are
// changes to tokens, and only those that parse are run.
func TestMutatedScripts(t *testing.T) {
	scripts := append(scriptStatements(t), objectStatements(t))
	all := newVocabulary(slices.Concat(scripts...))
	for seed := *mutationFirst; seed < *mutationFirst+*mutationSeeds; seed++ {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			script := pick(rand.New(rand.NewPCG(uint64(seed), 0)), scripts)
			own, r := newVocabulary(script), newTrial(t)
			var group sync.WaitGroup
			for i := range *mutationConnections {
				m, conn := mutator{rand.New(rand.NewPCG(uint64(seed), uint64(i)+1)), own, all}, r.connect(t)
				group.Go(func() {
					ran := 0
					for text := range m.mingle(script) {
						if ran++; *mutationTrace {
							t.Log(text)
						}
						if err := r.run(conn, text); err != nil {
							t.Error(err)
						}
					}
					t.Logf("%d statements", ran)
					conn.Close()
				})
			}
			group.Wait()
			must.Succeed(t, r.check())
		})
	}
}

// mingle yields each statement of a script among its mutants.
func (m mutator) mingle(script []string) iter.Seq[string] {
	const mutantsPerStatement = 8
	return func(yield func(string) bool) {
		for _, statement := range script {
			original := m.random.IntN(mutantsPerStatement)
			if strings.HasPrefix(statement, "CREATE") && m.random.IntN(8) > 0 {
				original = 0 // or a mutant would take the name, and most of what follows would fail
			}
			for i := range mutantsPerStatement {
				if i == original && !yield(statement) {
					return
				}
				if mutant, found := m.mutant(statement); found && !yield(mutant) {
					return
				}
			}
		}
	}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// vocabulary is some statements as tokens, with the places where each token stands.
type vocabulary struct {
	statements [][]string
	// following holds, for a class of token, each rest of a statement that comes after one.
	following map[string][][]string
}

func newVocabulary(texts []string) *vocabulary {
	v := &vocabulary{following: map[string][][]string{}}
	for _, text := range texts {
		tokens := tokensOf(text)
		v.statements = append(v.statements, tokens)
		for i := 1; i < len(tokens); i++ {
			class := classOf(tokens[i-1])
			v.following[class] = append(v.following[class], tokens[i:])
		}
	}
	return v
}

func tokensOf(text string) (tokens []string) {
	scanner := parser.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		tokens = append(tokens, text[token.Pos:token.End])
	}
	return tokens
}

// classOf lumps names and literals together. The scripts write keywords in capitals.
func classOf(token string) string {
	if token == "" || token != strings.ToUpper(token) && !ast.IsReserved(strings.ToLower(token)) || strings.Contains("'0123456789", token[:1]) {
		return ""
	}
	return token
}

// phrase returns the first few of the tokens, with their parentheses balanced.
func phrase(tokens []string, length int) []string {
	depth := 0
	for i, token := range tokens {
		if depth == 0 && (token == ")" || i >= length && token != "(") {
			return tokens[:i]
		}
		if token == "(" {
			depth++
		} else if token == ")" {
			depth--
		}
	}
	return tokens
}

var (
	extremeValues = strings.Split(`NULL|0|-1|1|0.0|2147483647|-2147483648|9223372036854775807|(-9223372036854775807 - 1)|1e308|1e-320|`+
		`99999999999999999999.5|'NaN'::float|'-Infinity'::float|''|'%'|'é'|'{}'|'[]'::jsonb|X''|true|DATE '0001-01-01'|`+
		`TIMESTAMP '9999-12-31 23:59:59.999999999'|INTERVAL '-178000 years'|DEFAULT|*|(1, 2)|ARRAY[1, NULL]|ROWNUM|count(*)|random()`, "|")
	expressionFrames = strings.Split(`(SELECT @)|(SELECT @ WHERE false)|(SELECT max(@))|coalesce(@, @)|nullif(@, @)|CASE WHEN @ IS NULL THEN @ END|`+
		`max(@)|min(@) OVER ()|lag(@) OVER (ORDER BY @)|CAST(@ AS TEXT)|- @|(@, @)|@ IN (SELECT @)|@ = ANY (ARRAY[@])|grouping(@)|`+
		`(SELECT x FROM (VALUES (@), (NULL)) v (x) ORDER BY 1 LIMIT 1)|(WITH w AS (SELECT @ AS x) SELECT a.x FROM w a, w b)`, "|")
	statementFrames = strings.Split(`EXPLAIN @|EXPLAIN ANALYZE @|SELECT count(*) FROM (@) q|SELECT DISTINCT * FROM (@) q ORDER BY 1 LIMIT 2|(@) EXCEPT ALL (@)|`+
		`WITH w AS (@) SELECT * FROM w a FULL JOIN w b ON true|SELECT * FROM (@) a NATURAL LEFT JOIN (@) b|SELECT 1 WHERE EXISTS (@)|`+
		`WITH RECURSIVE r AS ((@) UNION SELECT * FROM r) SELECT * FROM r|@ RETURNING *|@ FOR UPDATE|BEGIN ; @ ; ROLLBACK|`+
		`CREATE VIEW framed AS @ ; SELECT * FROM framed ; DROP VIEW framed|CREATE TABLE copied AS @ ; DROP TABLE copied|`+
		`DROP MATERIALIZED VIEW IF EXISTS kept ; CREATE MATERIALIZED VIEW kept AS @|`+
		`CREATE OR REPLACE PROCEDURE wrapped BEGIN @ ; END ; CALL wrapped`, "|")
)

// mutator changes statements with parts of their own script, and less often of the others.
type mutator struct {
	random   *rand.Rand
	own, all *vocabulary
}

// mutant looks for a change to the text that still parses.
func (m mutator) mutant(text string) (mutant string, found bool) {
	const attempts = 20
	tokens := tokensOf(text)
	for range attempts {
		changed := m.change(tokens)
		candidate := strings.Join(changed, " ")
		if _, err := parser.Parse(candidate); err != nil || slices.Equal(changed, tokens) {
			continue
		}
		mutant, found, tokens = candidate, true, changed
		if m.random.IntN(3) > 0 {
			break
		}
	}
	return mutant, found
}

func (m mutator) change(tokens []string) []string {
	if len(tokens) < 2 {
		return tokens
	}
	at := 1 + m.random.IntN(len(tokens)-1)
	old := phrase(tokens[at:], 1+m.random.IntN(1+m.random.IntN(6)))
	replace := func(by []string) []string { return slices.Concat(tokens[:at], by, tokens[at+len(old):]) }
	frame := func(frames, inside []string) []string {
		return tokensOf(strings.ReplaceAll(pick(m.random, frames), "@", strings.Join(inside, " ")))
	}
	source := pick(m.random, []*vocabulary{m.own, m.own, m.all})
	rest := pick(m.random, source.statements)
	if rests := source.following[classOf(tokens[at-1])]; rests != nil {
		rest = pick(m.random, rests)
	}
	switch choice := m.random.IntN(32); {
	case choice < 2:
		return replace(nil)
	case choice < 3:
		return replace(slices.Concat(old, []string{","}, old))
	case choice < 9:
		return replace(phrase(rest, 1))
	case choice < 14:
		return replace(phrase(rest, 1+m.random.IntN(8)))
	case choice < 18:
		return replace(slices.Concat(phrase(rest, 1+m.random.IntN(8)), old))
	case choice < 20:
		return slices.Concat(tokens[:at], rest)
	case choice < 25:
		return replace(tokensOf(pick(m.random, extremeValues)))
	case choice < 30:
		return replace(frame(expressionFrames, old))
	case choice < 31:
		return replace(frame([]string{"(@)"}, pick(m.random, m.own.statements)))
	}
	return frame(statementFrames, tokens)
}
