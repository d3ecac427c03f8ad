package solidgo

import (
	"database/sql"
	"database/sql/driver"
	"reflect"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/value"
)

// outputs are the sql.Out arguments of one call.
type outputs struct {
	routine.Outputs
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
