package optimizer

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/function/pattern"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

var text = value.TypeOf(value.Text)

// The bounds of the texts that a LIKE pattern, with an optional escape, can match.
var (
	likeLow  = likeBound("like_start", func(prefix string) string { return prefix })
	likeHigh = likeBound("like_end", afterPrefix)
)

func isLike(call *plan.Call) bool { return call.Fn.Name == "like" }

// appendLikeRange appends the range that the literal start of a LIKE pattern implies.
func appendLikeRange(all []restriction, cond int, call *plan.Call, local plan.SlotSet) []restriction {
	if !isLike(call) || !reads(call.Args[0], local) || anyReads(call.Args[1:], local) || plan.HasSubquery(call) {
		return all
	}
	args := call.Args[1:]
	if startsWithWildcard(args[0]) {
		return all
	}
	operand := bare(call.Args[0])
	low := evaluated(&plan.Call{Fn: likeLow, Args: args, T: text})
	high := evaluated(&plan.Call{Fn: likeHigh, Args: args, T: text})
	return append(all,
		restriction{cond: cond, operand: operand, kind: above, value: low, inclusive: true},
		restriction{cond: cond, operand: operand, kind: below, value: high})
}

// startsWithWildcard recognises '%x' and '%' || x.
func startsWithWildcard(e plan.Expr) bool {
	if call, ok := bare(e).(*plan.Call); ok && len(call.Args) > 0 {
		return (call.Fn.Name == "||" || call.Fn.Name == "concat") && startsWithWildcard(call.Args[0])
	}
	v, ok := constantOf(e)
	return ok && v.Kind() == value.Text && strings.IndexAny(v.Text(), "%_") == 0
}

func likeBound(name string, bound func(prefix string) string) *function.Scalar {
	return &function.Scalar{
		Name: name, Args: []value.Type{text, text}, Result: text, Strict: true,
		Eval: func(_ *function.Context, args []value.Value) (value.Value, error) {
			escape := pattern.DefaultEscape
			if len(args) > 1 {
				escape = args[1].Text()
			}
			return value.NewText(bound(pattern.LikePrefix(args[0].Text(), escape))), nil
		},
	}
}

// afterPrefix returns a text above all that start with prefix. Where there is none
// it returns a byte that is above all UTF-8, which serves as the bound of a key.
func afterPrefix(prefix string) string {
	for prefix != "" {
		last, width := utf8.DecodeLastRuneInString(prefix)
		if prefix = prefix[:len(prefix)-width]; utf8.ValidRune(last + 1) {
			return prefix + string(last+1)
		}
	}
	return "\xf5"
}
