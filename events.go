package solidgo

import (
	"context"
	"database/sql"
	"iter"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/value"
)

// Event is one post of an event.
type Event struct {
	// Name is that of the event, without its schema.
	Name string

	values []value.Value
	types  []value.Type
	zone   *time.Location
}

// Scan copies the event's parameters to what dest points to, converting as sql.Rows.Scan does.
// Parameters beyond the last destination are left out.
func (e Event) Scan(dest ...any) error {
	if len(dest) > len(e.values) {
		return sqlerr.New(sqlerr.InvalidParameterValue, "event %q has %d parameters, but Scan is given %d destinations", e.Name, len(e.values), len(dest))
	}
	for i := range dest {
		pointer := reflect.ValueOf(dest[i])
		if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
			return sqlerr.New(sqlerr.InvalidParameterValue, "destination %d is not a pointer to a variable", i+1)
		}
		src := value.ToGo(e.values[i], e.types[i], e.zone)
		if b, isBytes := src.([]byte); isBytes {
			src = slices.Clone(b) // other receivers have the same post
		}
		if err := scanInto(pointer.Elem(), src); err != nil {
			return sqlerr.Wrap(err, sqlerr.DatatypeMismatch, "cannot store parameter %d of event %q in a %T", i+1, e.Name, dest[i])
		}
	}
	return nil
}

// Events registers for the named events, and returns their posts from that moment on, in
// order. It keeps no connection of db. The sequence is for one loop, whose end ends the
// registration; so does the end of ctx.
//
// If the loop falls so far behind that posts are lost, it gets an error with the code 54000
// and may go on. Any other error is the last element: ctx has ended, db is closed, or an
// event or the SELECT privilege on it is gone.
func Events(ctx context.Context, db *sql.DB, names ...string) (iter.Seq2[Event, error], error) {
	if len(names) == 0 {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "no event is named")
	}
	var listener *event.Listener
	var zone *time.Location
	if err := withConn(ctx, db, func(c *conn) (err error) {
		zone = c.session.Zone()
		listener, err = c.session.Listen(names)
		return err
	}); err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, listener.Close)
	var used atomic.Bool
	return func(yield func(Event, error) bool) {
		if used.Swap(true) {
			yield(Event{}, sqlerr.New(sqlerr.NotInPrerequisiteState, "a sequence of events serves one loop; call Events again"))
			return
		}
		defer listener.Close()
		defer stop()
		for {
			post, err := listener.Next(ctx)
			if err != nil {
				if !yield(Event{}, err) || !sqlerr.Is(err, sqlerr.ProgramLimitExceeded) {
					return
				}
				continue
			}
			e := Event{Name: post.Event.Name, values: post.Values, types: make([]value.Type, len(post.Values)), zone: zone}
			for i := range e.types {
				e.types[i] = post.Event.Params[i].Type
			}
			if !yield(e, nil) {
				return
			}
		}
	}, nil
}
