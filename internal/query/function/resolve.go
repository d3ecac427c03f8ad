package function

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// call is a signature applied to particular arguments.
type call struct {
	args    []value.Type
	result  value.Type
	columns []Column
}

// matchRank ranks how well arguments suit a signature. The criteria are PostgreSQL's,
// the weightiest first, and more is better. Where PostgreSQL would call a tie
// ambiguous, the earlier line of the table wins.
type matchRank [7]int

const (
	fitStandard         = iota // minus the narrowed arguments, and minus one for a fallback
	fitExact                   // arguments that need no conversion
	fitLikeOther               // an operator's untyped side takes the type of the other
	fitPreferred               // conversions to the preferred type of a category
	fitUnknownText             // untyped arguments read as text
	fitUnknownPreferred        // untyped arguments read as a preferred type
	fitNear                    // minus the length of the conversions
)

func resolve[R any](overloads *overloads[R], name string, args []value.Type) (*R, call, error) {
	if overloads == nil {
		return nil, call{}, undefined(name, args)
	}
	operator := isOperator(name)
	signatures := overloads.signatures()
	best, bestRank, bestCommon := -1, matchRank{}, value.Type{}
	for i := range signatures {
		f, common, ok := signatures[i].match(args, operator)
		if ok && (best < 0 || slices.Compare(f[:], bestRank[:]) > 0) {
			best, bestRank, bestCommon = i, f, common
		}
	}
	if best < 0 || operator && mixesDistinctType(args) {
		return nil, call{}, undefined(name, args)
	}
	return overloads.rows[best], signatures[best].apply(args, bestCommon), nil
}

func (s *signature) match(args []value.Type, operator bool) (f matchRank, common value.Type, ok bool) {
	if len(args) < s.required || len(args) > len(s.params) && !s.variadic {
		return f, common, false
	}
	if common, ok = s.commonType(args); !ok {
		return f, common, false
	}
	if s.fallback {
		f[fitStandard]--
	}
	for i, arg := range args {
		p := s.param(i)
		want := p.typeIn(common)
		switch {
		case p.class == nonArrayClass && arg.Kind == value.Array:
			return f, common, false
		case p.spelling == value.SpelledName && arg.Spelling != p.spelling:
			return f, common, false
		case p.takesAsIs(), p.spelling == value.SpelledRegClass && arg.Kind == value.Text:
		case arg.Kind == value.Null:
			f.rankUnknown(p, want, operator)
			if operator && len(args) == 2 && want.Kind == args[1-i].Kind && want.Kind != value.Null {
				f[fitLikeOther]++
			}
		case p.class == commonClass, p.class == sortableClass:
		case p.class >= numberClass, arg.Kind == want.Kind && arg.Elem == want.Elem:
			f[fitExact]++
		case widens(arg.Kind, want.Kind), widens(arg.Elem, want.Elem):
			f[fitNear] -= int(want.Kind) - int(arg.Kind)
			if isPreferred(want.Kind) && arg.Kind != value.Time {
				f[fitPreferred]++
			}
		case arg.Kind == value.BigInt && want.Kind == value.Int:
			f[fitStandard]--
		default:
			return f, common, false
		}
	}
	return f, common, true
}

func (f *matchRank) rankUnknown(p param, want value.Type, operator bool) {
	switch {
	case operator && p.class >= numberClass: // ? + ? is arithmetic
		f[fitUnknownText] += 3
	case p.class != concreteClass:
	case want.Kind == value.Null:
		f[fitUnknownText] += 2
	case want.Kind == value.Text:
		f[fitUnknownText]++
	case isPreferred(want.Kind):
		f[fitUnknownPreferred]++
	}
}

// commonType returns the type shared by the arguments of the polymorphic parameters.
func (s *signature) commonType(args []value.Type) (common value.Type, ok bool) {
	class := concreteClass
	for i, arg := range args {
		p := s.param(i)
		if p.class < commonClass {
			continue
		}
		if class = p.class; arg.Kind == value.Null {
			continue
		}
		if p.array {
			if arg.Kind != value.Array {
				return common, false
			}
			arg = arg.Element()
		} else if arg.Kind == value.Array && s.hasArrayOfCommon() {
			return common, false
		}
		if !class.admits(arg) {
			return common, false
		}
		if common, ok = unify(common, arg, class); !ok {
			return common, false
		}
	}
	if common.Kind == value.Null {
		common.Kind = class.defaultKind()
	}
	return common, true
}

func (s *signature) hasArrayOfCommon() bool {
	arrayOfCommon := param{class: commonClass, array: true}
	return s.result == arrayOfCommon || slices.Contains(s.params, arrayOfCommon)
}

func (c paramClass) admits(t value.Type) bool {
	switch k := t.Kind; c {
	case sortableClass:
		return t.Comparable()
	case numberClass:
		return k.IsNumeric()
	case exactClass:
		return k.IsInteger() || k == value.Decimal
	case integerClass:
		return k.IsInteger()
	}
	return true
}

func (c paramClass) defaultKind() value.Kind {
	switch c {
	case numberClass, exactClass:
		return value.Decimal
	case integerClass:
		return value.BigInt
	}
	return value.Text
}

// unify returns the type that a, which may be unknown, and b both convert to.
func unify(a, b value.Type, class paramClass) (value.Type, bool) {
	if b = b.Unsized(); !b.IsDistinct() {
		b = b.Base()
	}
	if b.Kind == value.Text {
		b.Spelling = value.SpelledPlain
	}
	switch {
	case a.Kind == value.Null:
		return b, true
	case a.Kind == b.Kind && a.Elem == b.Elem:
		b.Spelling = a.Spelling
		return a, a.Equal(b)
	case a.User != nil || b.User != nil:
		return a, false
	case class == numberClass && (a.Kind.IsFloat() || b.Kind.IsFloat()):
		return value.TypeOf(value.Double), true
	case widens(a.Kind, b.Kind), widens(a.Elem, b.Elem):
		return b, true
	}
	return a, widens(b.Kind, a.Kind) || widens(b.Elem, a.Elem)
}

// widens reports whether one kind converts to another without being asked to.
func widens(from, to value.Kind) bool {
	switch {
	case from.IsInteger():
		return to.IsNumeric() && to > from
	case from == value.Decimal:
		return to.IsFloat()
	case from == value.Date:
		return to.IsTimestamp()
	}
	return from == value.Real && to == value.Double ||
		from == value.Timestamp && to == value.TimestampTZ ||
		from == value.Time && to == value.Interval
}

func isPreferred(k value.Kind) bool {
	return k == value.Double || k == value.TimestampTZ || k == value.Interval
}

// mixesDistinctType reports whether a distinct type meets another type.
func mixesDistinctType(args []value.Type) bool {
	if len(args) != 2 || args[0].Kind == value.Null || args[1].Kind == value.Null {
		return false
	}
	return (args[0].IsDistinct() || args[1].IsDistinct()) && !args[0].Unsized().Equal(args[1].Unsized())
}

// apply returns the types of a call that matches s. An argument that is already
// of the wanted kind keeps its own type, and so needs no cast.
func (s *signature) apply(args []value.Type, common value.Type) call {
	c := call{args: slices.Clone(args), result: s.result.typeIn(common)}
	for i, arg := range args {
		p := s.param(i)
		want := p.typeIn(common)
		if p.takesAsIs() || arg.Kind == want.Kind && arg.Elem == want.Elem {
			continue
		}
		c.args[i] = want
	}
	for _, column := range s.columns {
		c.columns = append(c.columns, Column{column.name, column.typeIn(common)})
	}
	return c
}

func isOperator(name string) bool {
	return strings.Trim(name, "+-*/%^|&#<>@~!?=") == "" && name != ""
}

func undefined(name string, args []value.Type) error {
	names := make([]string, len(args))
	for i, t := range args {
		names[i] = t.Name()
	}
	const castHint = "you might need to add explicit type casts"
	switch {
	case isOperator(name) && len(args) == 1:
		return sqlerr.Hinted(sqlerr.New(sqlerr.UndefinedFunction, "operator does not exist: %s %s", name, names[0]), castHint)
	case (isOperator(name) || name == "like" || name == "ilike" || name == "similar") && len(args) > 1:
		return sqlerr.Hinted(sqlerr.New(sqlerr.UndefinedFunction, "operator does not exist: %s %s %s", names[0], name, names[1]), castHint)
	case strings.HasPrefix(name, "@@"):
		return sqlerr.Suggest(sqlerr.New(sqlerr.UndefinedObject, "variable %q does not exist", name), name, Names())
	}
	err := sqlerr.New(sqlerr.UndefinedFunction, "function %s(%s) does not exist", name, strings.Join(names, ", "))
	if Classify(name, len(args)) == Undefined {
		return sqlerr.Suggest(err, name, Names())
	}
	return sqlerr.Hinted(err, "no function of that name takes these argument types; "+castHint)
}
