package function

import (
	"context"
	"errors"
	"testing"

	"github.com/solidgo/solidgo/internal/value"
)

func TestSearchesForManyKeysEndWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	types := []value.Type{value.TypeOf(value.JSONB), value.ArrayOf(value.TypeOf(value.Text))}
	args := []value.Value{value.NewJSONB(`["a"]`), value.NewArray([]value.Value{value.NewText("b")})}
	for _, operator := range []string{"?|", "?&"} {
		fn, err := ResolveScalar(operator, types)
		if err == nil {
			_, err = fn.Eval(&Context{Context: ctx}, args)
		}
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", operator, err)
		}
	}
}
