package routine

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// noPosition is the offset of what the user did not write.
const noPosition = -1

var (
	null       value.Value
	textType   = value.TypeOf(value.Text)
	bigintType = value.TypeOf(value.BigInt)
)

// variable is a parameter, a result column, a declared variable or a column of a trigger's row.
type variable struct {
	name string // empty if the body cannot name it
	typ  value.Type
	// domain, for a variable of a domain, fails if the value just stored breaks its constraints.
	domain *expression
}

// variableKey joins the parts of a name with a character that no name has.
func variableKey(name ast.Name) string {
	key := name[0].Key
	for _, part := range name[1:] {
		key += "\x00" + part.Word()
	}
	return key
}

func (c *compiler) addVariable(name string, t value.Type) (slot int) {
	slot = len(c.variables)
	c.variables = append(c.variables, variable{name: name, typ: t})
	if isDomain(t) {
		subject := &ast.ColumnRef{Pos: noPosition, Name: ast.Name{ast.NewIdent(noPosition, "value")}}
		e := c.add(&expression{node: subject, want: t})
		e.names = func(env *binder.Env) {
			env.Variable = func(ast.Name) (int, value.Type, bool) { return slot, boundType(env.Catalog, t), true }
		}
		c.variables[slot].domain = e
	}
	return slot
}

func (c *compiler) declare(name ast.Ident, t value.Type) (slot int) {
	slot = c.addVariable(name.Name, t)
	c.bindName(name, slot)
	return slot
}

// bindName gives a variable a name, which may hide SQLSUCCESS or its like but nothing else.
func (c *compiler) bindName(name ast.Ident, slot int) {
	if taken, found := c.slots[name.Key]; found && taken >= statusSlots {
		fail(name.Offset(), sqlerr.InvalidFunctionDefinition, "the name %q is used more than once", name.Name)
	}
	c.slots[name.Key] = slot
}

func (c *compiler) slotOf(name ast.Name) int {
	slot, found := c.slots[variableKey(name)]
	if !found {
		eval.Raise(c.unknownVariable(name))
	}
	return slot
}

func (c *compiler) unknownVariable(name ast.Name) error {
	err := sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "variable %q does not exist", name)
	return sqlerr.Suggest(err, name.String(), func(yield func(string) bool) {
		for key := range c.slots {
			if !yield(strings.ReplaceAll(key, "\x00", ".")) {
				return
			}
		}
	})
}

func (c *compiler) slotsOf(names []ast.Ident) []int {
	slots := make([]int, len(names))
	for i, name := range names {
		slots[i] = c.slotOf(ast.Name{name})
	}
	return slots
}

// nameIn returns the name that an expression consists of, or nil.
func nameIn(e ast.Expr) ast.Name {
	switch e := e.(type) {
	case *ast.ColumnRef:
		return e.Name
	case *ast.Param:
		if e.Name != "" {
			return ast.Name{ast.NewIdent(e.Pos, e.Name)}
		}
	}
	return nil
}

// variableIn returns the variable that an expression consists of.
func (c *compiler) variableIn(e ast.Expr) (slot int, ok bool) {
	if name := nameIn(e); name != nil {
		slot, ok = c.slots[variableKey(name)]
	}
	return slot, ok
}

// set gives a variable a value of its own type.
func (a *Activation) set(slot int, v value.Value) {
	if a.values[slot] = v; a.trace != nil {
		a.traceValue(slot)
	}
}

func (a *Activation) assign(slot int, e *expression) error {
	v, t, err := a.evaluate(e)
	if err != nil {
		return err
	}
	return a.store(slot, v, t)
}

// conversion is how a variable last took a value of another type.
type conversion struct {
	from  value.Type
	cast  value.CastFunc
	known bool
}

// store converts a value to the type of a variable. If that fails, the variable keeps its value.
func (a *Activation) store(slot int, v value.Value, from value.Type) (err error) {
	target := &a.program.variables[slot]
	if from == target.typ && target.domain == nil {
		a.set(slot, v)
		return nil
	}
	if target.typ.User != nil {
		if err := a.followTypes(); err != nil {
			return err
		}
	}
	if a.conversions == nil {
		a.conversions = make([]conversion, len(a.values))
	}
	c := &a.conversions[slot]
	if !c.known || c.from != from {
		cast, ok := findConversion(from, a.typeOf(slot))
		if !ok {
			return target.mismatch(from)
		}
		*c = conversion{from, cast, true}
	}
	if c.cast != nil {
		if v, err = c.cast(v, a.machine.session.Settings.Zone); err != nil {
			return err
		}
	}
	if target.domain != nil {
		if err := a.checkDomain(slot, v); err != nil {
			return err
		}
	}
	a.set(slot, v)
	return nil
}

func (v *variable) mismatch(from value.Type) error {
	what := "the result"
	if v.name != "" {
		what = `variable "` + v.name + `"`
	}
	err := sqlerr.New(sqlerr.DatatypeMismatch, "%s is of type %s but the value is of type %s", what, v.typ.Name(), from.Name())
	return sqlerr.Hinted(err, "cast the value")
}

// findConversion allows what a column would take, and also reads text as a literal and mixes integers with truth values.
func findConversion(from, to value.Type) (value.CastFunc, bool) {
	if cast, ok := value.FindCast(from, to, value.Assignment); ok {
		return cast, true
	}
	switch {
	case from.IsDistinct() || to.IsDistinct():
	case from.Kind == value.Text:
		return value.FindCast(value.Type{}, to, value.Assignment)
	case from.Kind == value.Bool && to.Kind.IsInteger():
		return unlessNull(func(v value.Value) value.Value { return value.NewInt(v.Int()) }), true
	case from.Kind.IsInteger() && to.Kind == value.Bool:
		return unlessNull(func(v value.Value) value.Value { return value.NewBool(v.Int() != 0) }), true
	}
	return nil, false
}

func unlessNull(convert func(value.Value) value.Value) value.CastFunc {
	return func(v value.Value, _ *time.Location) (value.Value, error) {
		if v.IsNull() {
			return v, nil
		}
		return convert(v), nil
	}
}

func (a *Activation) checkDomain(slot int, v value.Value) (err error) {
	old := a.values[slot]
	defer func() { a.values[slot] = old }()
	defer eval.Catch(&err)
	a.values[slot] = v
	_, _, err = a.evaluate(a.program.variables[slot].domain)
	return err
}
