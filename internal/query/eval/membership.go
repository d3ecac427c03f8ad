package eval

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// longList is the length from which hashing a fixed list beats walking it.
const longList = 8

func (c *Compiler) inList(e *plan.InList) func() value.Value {
	operand := c.Expr(e.Operand)
	before := c.varying
	list := c.Exprs(e.List)
	if c.varying == before && len(list) >= longList {
		return c.inLongList(e, operand, list)
	}
	return func() value.Value {
		v, result := operand.Eval(), value.NewBool(false)
		for _, item := range list {
			if candidate := item.Eval(); !both(v, candidate) {
				result = null
			} else if value.Equal(v, candidate) {
				return value.NewBool(true)
			}
		}
		return result
	}
}

// maxScannedConstants is the most constants that are compared one by one, without a hash table.
const maxScannedConstants = 16

// inConstantsIs compiles the test whether IN has the given truth, if its list is a few
// integers or texts that are all constants. Otherwise it returns nil.
func (c *Compiler) inConstantsIs(e *plan.InList, truth bool) Condition {
	kind := e.Operand.Type().Kind.Runtime()
	if len(e.List) == 0 || len(e.List) > maxScannedConstants || slices.ContainsFunc(e.List, func(item plan.Expr) bool {
		constant, ok := item.(*plan.Const)
		return !ok || constant.Value.Kind() != kind
	}) {
		return nil
	}
	switch {
	case hashtable.IsIntegral(kind):
		operand, list := c.Expr(e.Operand), constantsAs(e.List, value.Value.Int)
		return func() bool {
			v := operand.Eval()
			return !v.IsNull() && slices.Contains(list, v.Int()) == truth
		}
	case kind == value.Text:
		operand, list := c.Expr(e.Operand), constantsAs(e.List, value.Value.Text)
		return func() bool {
			v := operand.Eval()
			return !v.IsNull() && containsText(list, v.Text()) == truth
		}
	}
	return nil
}

func constantsAs[T any](list []plan.Expr, as func(value.Value) T) []T {
	constants := make([]T, len(list))
	for i, item := range list {
		constants[i] = as(item.(*plan.Const).Value)
	}
	return constants
}

// containsText looks at the last byte first, since codes tend to share their length and their start.
func containsText(list []string, s string) bool {
	last := len(s) - 1
	for _, item := range list {
		if len(item) == len(s) && (last < 0 || item[last] == s[last]) && item == s {
			return true
		}
	}
	return false
}

func (c *Compiler) inLongList(e *plan.InList, operand Expr, list []Expr) func() value.Value {
	set := &valueSet{}
	for _, item := range e.List {
		if _, constant := item.(*plan.Const); !constant {
			c.AtClose(set.reset)
			break
		}
	}
	return func() value.Value {
		if set.values == nil {
			values := make([]value.Value, len(list))
			EvalAll(list, values)
			set.values = values
		}
		return set.contains(operand.Eval())
	}
}

func (c *Compiler) anyElement(e *plan.AnyElement) func() value.Value {
	operand := c.Expr(e.Operand)
	array, fixed := c.operand(e.Array)
	var set *valueSet
	if fixed {
		array = c.once(array)
		if e.Op == plan.Equal {
			set = &valueSet{}
			c.AtClose(set.reset)
		}
	}
	return func() value.Value {
		v, elements := operand.Eval(), array.Eval()
		switch {
		case elements.IsNull():
			return null
		case set != nil && len(elements.Elements()) >= longList:
			set.values = elements.Elements()
			return set.contains(v)
		}
		return compareWithAny(v, e.Op, elements.Elements())
	}
}

func compareWithAny(v value.Value, op plan.CompareOp, candidates []value.Value) value.Value {
	result := value.NewBool(false)
	for _, candidate := range candidates {
		if op.IsStrict() && !both(v, candidate) {
			result = null
		} else if accepted[op].has(value.Compare(v, candidate)) {
			return value.NewBool(true)
		}
	}
	return result
}

// valueSet answers IN for a list that is not empty, hashing it when first asked.
type valueSet struct {
	values []value.Value
	table  *hashtable.Table
	kind   value.Kind // of all the values but NULLs; value.Null if they differ, and so hash differently
	miss   value.Value
	key    [1]value.Value
}

func (s *valueSet) reset() { *s = valueSet{} }

func (s *valueSet) contains(v value.Value) value.Value {
	if v.IsNull() {
		return null
	}
	if s.table == nil {
		s.hash(v.Kind())
	}
	if v.Kind() != s.kind {
		return compareWithAny(v, plan.Equal, s.values)
	}
	s.key[0] = v
	found := s.table.Find(s.key[:]) != hashtable.Absent
	s.key[0] = null
	if found {
		return value.NewBool(true)
	}
	return s.miss
}

func (s *valueSet) hash(kind value.Kind) {
	s.table, s.kind, s.miss = hashtable.New(kind), kind, value.NewBool(false)
	for i, v := range s.values {
		switch v.Kind() {
		case value.Null:
			s.miss = null
		case kind:
			s.table.Add(s.values[i : i+1])
		default:
			s.kind = value.Null
			return
		}
	}
}
