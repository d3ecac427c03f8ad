package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// CallRoutine runs a function made by CREATE FUNCTION.
func (*execution) CallRoutine(r *catalog.Routine, _ []value.Value) (value.Value, error) {
	return value.Value{}, sqlerr.Unsupported("calling function %q", r.Name)
}

func (*functionHost) Procedures() []function.Routine { return nil }

func (*functionHost) Triggers() []function.Routine { return nil }

// Fire runs a trigger for one row.
func (*execution) Fire(trigger *catalog.Trigger, _ *write.TriggerRow) error {
	return sqlerr.Unsupported("firing trigger %q", trigger.Name)
}
