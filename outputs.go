package solidgo

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// outputs are the sql.Out arguments of one call.
type outputs struct {
	engine.Outputs
	given []driver.NamedValue // one for each of Wanted
}

// add notes the sql.Out at a place among the script's arguments, and returns the value to send.
func (o *outputs) add(script *engine.Script, at int, arg driver.NamedValue) (value.Value, error) {
	out := arg.Value.(sql.Out)
	if dest := reflect.ValueOf(out.Dest); dest.Kind() != reflect.Pointer || dest.IsNil() {
		return value.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "the Dest of sql.Out must be a pointer that is not nil")
	}
	if !script.PassesToCall(at) {
		return value.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "sql.Out must be given for a parameter of a procedure")
	}
	o.Wanted, o.given = append(o.Wanted, at), append(o.given, arg)
	if !out.In {
		return value.Value{}, nil
	}
	return value.FromGo(out.Dest)
}

// deliver stores the values of the calls that have ended. o may be nil.
func (o *outputs) deliver(zone *time.Location) error {
	if o == nil {
		return nil
	}
	ready := o.Values
	o.Values = nil
	for _, output := range ready {
		if i := slices.Index(o.Wanted, output.Argument); i >= 0 {
			dest := o.given[i].Value.(sql.Out).Dest
			if err := scanInto(reflect.ValueOf(dest).Elem(), value.ToGo(output.Value, output.Type, zone)); err != nil {
				return inArgument(sqlerr.Wrap(err, sqlerr.DatatypeMismatch, "cannot store the parameter's value in a %T", dest), o.given[i])
			}
		}
	}
	return nil
}

// scanInto converts as Rows.Scan does, which database/sql offers drivers only through sql.Null.
func scanInto(dest reflect.Value, src driver.Value) error {
	if scanner, ok := dest.Addr().Interface().(sql.Scanner); ok {
		return scanner.Scan(src)
	}
	kind := dest.Kind()
	switch {
	case src == nil && (kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Slice):
		dest.SetZero()
	case src == nil:
		return errors.New("it is NULL")
	case reflect.TypeOf(src).AssignableTo(dest.Type()):
		dest.Set(reflect.ValueOf(src))
	case kind == reflect.Pointer:
		fresh := reflect.New(dest.Type().Elem())
		if err := scanInto(fresh.Elem(), src); err != nil {
			return err
		}
		dest.Set(fresh)
	case dest.CanInt():
		return scanAs(src, dest.OverflowInt, dest.SetInt)
	case dest.CanUint():
		return scanAs(src, dest.OverflowUint, dest.SetUint)
	case dest.CanFloat():
		return scanAs(src, dest.OverflowFloat, dest.SetFloat)
	case kind == reflect.Bool:
		return scanAs(src, nil, dest.SetBool)
	case kind == reflect.String:
		return scanAs(src, nil, dest.SetString)
	case kind == reflect.Slice && dest.Type().Elem().Kind() == reflect.Uint8:
		return scanAs(src, nil, dest.SetBytes)
	default:
		return fmt.Errorf("it is a %T", src)
	}
	return nil
}

func scanAs[T any](src driver.Value, overflows func(T) bool, set func(T)) error {
	var converted sql.Null[T]
	if err := converted.Scan(src); err != nil {
		return err
	}
	if overflows != nil && overflows(converted.V) {
		return fmt.Errorf("%v is out of range", src)
	}
	set(converted.V)
	return nil
}
