package pattern

import (
	"context"
	"io"
	"regexp/syntax"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	maxRegexpBytes = 1 << 20
	// maxRegexpWeight bounds the states of an expression times its groups, each of which every state may have to track.
	maxRegexpWeight = 1 << 22
	maxLikePieces   = 1 << 20
	// uncheckedSteps is the work that a match may do without looking at its context.
	uncheckedSteps = 1 << 26
)

func checkRegexpLength(pattern string) error {
	if len(pattern) > maxRegexpBytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "regular expression is longer than the limit of %d bytes", maxRegexpBytes)
	}
	return nil
}

// weigh returns about the most steps that a match takes for one character of the text.
func weigh(source string) (int64, error) {
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return 0, err
	}
	weight := states(tree) * int64(tree.MaxCap()+1)
	if weight > maxRegexpWeight {
		return 0, sqlerr.New(sqlerr.StatementTooComplex, "regular expression is too complex: the limit is %d for its states times its groups", maxRegexpWeight)
	}
	return weight, nil
}

func states(re *syntax.Regexp) int64 {
	count := int64(1)
	if re.Op == syntax.OpLiteral {
		count = int64(len(re.Rune))
	}
	for _, sub := range re.Sub {
		count += states(sub)
	}
	return count * int64(max(re.Min, re.Max, 1))
}

// stopIfEnded abandons a match in the way that the evaluator abandons an expression. ctx may be nil.
func stopIfEnded(ctx context.Context) {
	if ctx != nil && ctx.Err() != nil {
		panic(sqlerr.Canceled(ctx))
	}
}

// cancelableReader reads a text, and reports its end early once its context is cancelled.
// Package regexp has no other way to be stopped.
type cancelableReader struct {
	ctx  context.Context
	text *strings.Reader
}

func watch(ctx context.Context, s string) io.RuneReader {
	return cancelableReader{ctx, strings.NewReader(s)}
}

func (w cancelableReader) ReadRune() (rune, int, error) {
	stopIfEnded(w.ctx)
	return w.text.ReadRune()
}
