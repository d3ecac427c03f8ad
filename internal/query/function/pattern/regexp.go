package pattern

import (
	"context"
	"errors"
	"iter"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Regexp is a compiled regular expression in PostgreSQL's syntax. It is immutable.
type Regexp struct {
	Global bool // the flags hold g

	re     *regexp.Regexp
	weight int64
	// afterOne is one character and then re as group 1. It lets a search that
	// starts inside a text see what precedes it, and is nil if re never looks.
	afterOne *regexp.Regexp
}

// CompileRegexp compiles a pattern with PostgreSQL's one-letter flags.
func CompileRegexp(pattern, flags string) (*Regexp, error) {
	if err := checkRegexpLength(pattern); err != nil {
		return nil, err
	}
	var o options
	if err := o.set(flags); err != nil {
		return nil, err
	}
	pattern = o.takeEmbedded(pattern)
	t := translator{options: o}
	if o.literal {
		t.out.WriteString(regexp.QuoteMeta(pattern))
	} else if err := t.translate(pattern); err != nil {
		return nil, err
	}
	source := o.goFlags() + t.out.String()
	r := &Regexp{Global: o.global}
	var err error
	if r.weight, err = weigh(source); err == nil {
		r.re, err = compile(source, t.lazy)
	}
	if err == nil && t.looksBack {
		r.afterOne, err = compile("(?s:.)("+source+")", t.lazy)
	}
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, invalidRegexp(fault.Code.String())
	}
	return r, err
}

func compile(source string, lazy bool) (*regexp.Regexp, error) {
	re, err := regexp.Compile(source)
	if err == nil && !lazy {
		re.Longest()
	}
	return re, err
}

func invalidRegexp(reason string) error {
	return sqlerr.New(sqlerr.InvalidRegularExpression, "invalid regular expression: %s", reason)
}

// Match reports whether the expression matches anywhere in s.
func (r *Regexp) Match(ctx context.Context, s string) bool {
	if r.mayTakeLong(s) {
		return r.re.MatchReader(watch(ctx, s))
	}
	return r.re.MatchString(s)
}

func (r *Regexp) mayTakeLong(s string) bool { return r.weight*int64(len(s)) > uncheckedSteps }

func (r *Regexp) search(ctx context.Context, re *regexp.Regexp, s string) []int {
	if r.mayTakeLong(s) {
		return re.FindReaderSubmatchIndex(watch(ctx, s))
	}
	stopIfEnded(ctx)
	return re.FindStringSubmatchIndex(s)
}

// Groups returns the number of capturing groups.
func (r *Regexp) Groups() int { return r.re.NumSubexp() }

// Find returns the first match at or after a byte offset, or nil. The match is
// a start and end offset for the whole and then for each group, -1 if it is unused.
func (r *Regexp) Find(ctx context.Context, s string, from int) []int {
	var match []int
	if r.afterOne == nil || from == 0 {
		match = r.search(ctx, r.re, s[from:])
	} else {
		_, size := utf8.DecodeLastRuneInString(s[:from])
		from -= size
		if match = r.search(ctx, r.afterOne, s[from:]); match != nil {
			match = match[2:]
		}
	}
	for i, offset := range match {
		if offset >= 0 {
			match[i] += from
		}
	}
	return match
}

// All yields the successive matches from a byte offset on. Unlike Go's regexp,
// and like PostgreSQL, it includes an empty match that abuts the one before.
func (r *Regexp) All(ctx context.Context, s string, from int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for at := from; at <= len(s); {
			match := r.Find(ctx, s, at)
			if match == nil || !yield(match) {
				return
			}
			if at = match[1]; at == match[0] {
				_, size := utf8.DecodeRuneInString(s[at:])
				at += max(size, 1)
			}
		}
	}
}

type options struct {
	global, fold, literal, expanded bool
	dotStopsAtNewline, anchorsLines bool
}

func (o *options) set(flags string) error {
	for _, flag := range flags {
		switch flag {
		case 'g':
			o.global = true
		case 'i', 'c':
			o.fold = flag == 'i'
		case 'q':
			o.literal = true
		case 'x', 't':
			o.expanded = flag == 'x'
		case 'm', 'n', 'p', 's', 'w':
			o.dotStopsAtNewline, o.anchorsLines = flag != 's' && flag != 'w', flag != 's' && flag != 'p'
		default:
			return sqlerr.New(sqlerr.InvalidParameterValue, "invalid regular expression option: %q", string(flag))
		}
	}
	return nil
}

// takeEmbedded applies and removes a leading ***= or (?flags).
func (o *options) takeEmbedded(pattern string) string {
	if o.literal {
		return pattern
	}
	if rest, ok := strings.CutPrefix(pattern, "***="); ok {
		o.literal = true
		return rest
	}
	if inside, ok := strings.CutPrefix(pattern, "(?"); ok {
		flags, rest, closed := strings.Cut(inside, ")")
		if closed && strings.Trim(flags, "icqxtmnpsw") == "" && o.set(flags) == nil {
			return rest
		}
	}
	return pattern
}

func (o *options) goFlags() string {
	flags := ""
	if o.fold {
		flags += "(?i)"
	}
	if !o.dotStopsAtNewline {
		flags += "(?s)"
	}
	if o.anchorsLines {
		flags += "(?m)"
	}
	return flags
}
