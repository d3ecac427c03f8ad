package solidgo

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
)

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
