package solidgo

import (
	"context"
	"reflect"
	"time"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/value"
)

// Function is a Go function that SQL can call, for Config.Functions. Func0 to Func4 make one.
//
// It may be called by several goroutines at once, with the context of the statement.
// An error or a panic fails that statement, with SQLSTATE 38000, and nothing else.
type Function struct{ definition session.GoFunction }

// Scalar is a type that a Function may take or return: BOOLEAN, BIGINT, DOUBLE PRECISION,
// TEXT, BYTEA or TIMESTAMPTZ. A nil pointer or a nil []byte result is NULL. If a parameter
// that is not a pointer is given NULL, the function is not called and the result is NULL.
type Scalar interface {
	bool | int64 | float64 | string | []byte | time.Time |
		*bool | *int64 | *float64 | *string | *[]byte | *time.Time
}

// Deterministic returns f with the promise that equal arguments always give an equal
// result. It may then be used in indexes and generated columns, and called less often.
func (f Function) Deterministic() Function {
	f.definition.Deterministic = true
	return f
}

// Func0 returns a Function of no arguments.
func Func0[R Scalar](name string, f func(context.Context) (R, error)) Function {
	return newFunction(name, f, func(c goCall) (R, error) { return f(c.Context.Context) })
}

// Func1 returns a Function of one argument.
func Func1[A, R Scalar](name string, f func(context.Context, A) (R, error)) Function {
	return newFunction(name, f, func(c goCall) (R, error) { return f(c.Context.Context, argument[A](c, 0)) })
}

// Func2 returns a Function of two arguments.
func Func2[A, B, R Scalar](name string, f func(context.Context, A, B) (R, error)) Function {
	return newFunction(name, f, func(c goCall) (R, error) { return f(c.Context.Context, argument[A](c, 0), argument[B](c, 1)) })
}

// Func3 returns a Function of three arguments.
func Func3[A, B, C, R Scalar](name string, f func(context.Context, A, B, C) (R, error)) Function {
	return newFunction(name, f, func(c goCall) (R, error) {
		return f(c.Context.Context, argument[A](c, 0), argument[B](c, 1), argument[C](c, 2))
	})
}

// Func4 returns a Function of four arguments.
func Func4[A, B, C, D, R Scalar](name string, f func(context.Context, A, B, C, D) (R, error)) Function {
	return newFunction(name, f, func(c goCall) (R, error) {
		return f(c.Context.Context, argument[A](c, 0), argument[B](c, 1), argument[C](c, 2), argument[D](c, 3))
	})
}

// goCall is one call of a Function.
type goCall struct {
	*function.Context
	args []value.Value
}

// newFunction reads the SQL types from the signature of f, which apply calls.
func newFunction[F any, R Scalar](name string, f F, apply func(goCall) (R, error)) Function {
	definition := session.GoFunction{Name: name, Result: sqlTypeOf(reflect.TypeFor[R]())}
	if reflect.ValueOf(f).IsNil() {
		return Function{definition}
	}
	var required []int
	for i, signature := 1, reflect.TypeFor[F](); i < signature.NumIn(); i++ {
		definition.Args = append(definition.Args, sqlTypeOf(signature.In(i)))
		if signature.In(i).Kind() != reflect.Pointer {
			required = append(required, i-1)
		}
	}
	definition.Call = func(ctx *function.Context, args []value.Value) (value.Value, error) {
		for _, i := range required {
			if args[i].IsNull() {
				return value.Value{}, nil
			}
		}
		result, err := apply(goCall{ctx, args})
		if err != nil {
			return value.Value{}, withoutBadConn(err)
		}
		return value.FromGo(result)
	}
	return Function{definition}
}

func sqlTypeOf(t reflect.Type) value.Type {
	switch t.Kind() {
	case reflect.Pointer:
		return sqlTypeOf(t.Elem())
	case reflect.Bool:
		return value.TypeOf(value.Bool)
	case reflect.Int64:
		return value.TypeOf(value.BigInt)
	case reflect.Float64:
		return value.TypeOf(value.Double)
	case reflect.String:
		return value.TypeOf(value.Text)
	case reflect.Slice:
		return value.TypeOf(value.Bytes)
	}
	return value.TypeOf(value.TimestampTZ)
}

// argument returns a copy that the function may keep: the engine's value may point into a page.
func argument[T Scalar](c goCall, i int) (arg T) {
	if c.args[i].IsNull() {
		return arg
	}
	v := c.args[i].Clone()
	plain := value.ToGo(v, value.TypeOf(v.Kind()), c.Zone)
	if arg, ok := plain.(T); ok {
		return arg
	}
	pointer := reflect.New(reflect.TypeOf(plain))
	pointer.Elem().Set(reflect.ValueOf(plain))
	return pointer.Interface().(T)
}

func goFunctions(list []Function) (*session.GoFunctions, error) {
	definitions := make([]session.GoFunction, len(list))
	for i, f := range list {
		definitions[i] = f.definition
	}
	return session.NewGoFunctions(definitions)
}
