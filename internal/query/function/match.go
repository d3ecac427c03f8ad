package function

import (
	"github.com/solidgo/solidgo/internal/query/function/pattern"
	"github.com/solidgo/solidgo/internal/value"
)

func matchOperators() []scalarRow {
	return []scalarRow{
		bound("like(text, text, text?) bool", like(false)),
		bound("ilike(text, text, text?) bool", like(true)),
		bound("similar(text, text, text?) bool", similar),
		strict("like_escape(text, text) text", respellPattern(pattern.WithDefaultEscape)),
		strict("similar_to_escape(text, text?) text", respellPattern(pattern.SimilarToRegexp)),
		bound("~(text, text) bool", regexpOperator("", true)),
		bound("~*(text, text) bool", regexpOperator("i", true)),
		bound("!~(text, text) bool", regexpOperator("", false)),
		bound("!~*(text, text) bool", regexpOperator("i", false)),
	}
}

// respellPattern makes the functions by which PostgreSQL's dumps spell ESCAPE and SIMILAR TO.
func respellPattern(respell func(source, escape string) (string, error)) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		text, err := respell(args[0].Text(), textOr(args, 1, pattern.DefaultEscape))
		return value.NewText(text), err
	}
}

// like makes LIKE, or with fold ILIKE.
func like(fold bool) funcBinder {
	compile := func(source, escape string) (*pattern.Like, error) { return pattern.CompileLike(source, escape, fold) }
	return func([]value.Type) Func {
		patterns := newCompileCache(compile)
		return func(c *Context, args []value.Value) (value.Value, error) {
			p, err := patterns.get(args[1].Text(), textOr(args, 2, pattern.DefaultEscape))
			if err != nil {
				return null, err
			}
			matched, err := p.Match(c.Context, args[0].Text())
			return value.NewBool(matched), err
		}
	}
}

func similar([]value.Type) Func {
	patterns := newCompileCache(pattern.CompileSimilar)
	return func(c *Context, args []value.Value) (value.Value, error) {
		re, err := patterns.get(args[1].Text(), textOr(args, 2, pattern.DefaultEscape))
		if err != nil {
			return null, err
		}
		return boolResult(re.Match(c.Context, args[0].Text()))
	}
}

func regexpOperator(flags string, onMatch bool) funcBinder {
	return func([]value.Type) Func {
		patterns := newCompileCache(pattern.CompileRegexp)
		return func(c *Context, args []value.Value) (value.Value, error) {
			re, err := patterns.get(args[1].Text(), flags)
			if err != nil {
				return null, err
			}
			return boolResult(re.Match(c.Context, args[0].Text()) == onMatch)
		}
	}
}
