package solidgo

import (
	"context"
	"database/sql"
	"iter"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/notify"
)

// Notification is one NOTIFY, or one call of pg_notify.
type Notification struct {
	Channel, Payload string
	// Sender is what pg_backend_pid gives on the connection that sent it.
	Sender int64
}

// Notifications listens on the named channels, and returns what is committed on them from that
// moment on, in order. A name is matched exactly, and one without quotes in SQL is in lower case.
// It keeps no connection of db. The sequence is for one loop, whose end ends the listening; so does the end of ctx.
//
// If the loop falls so far behind that notifications are lost, it gets an error with the code 54000
// and may go on. Any other error is the last element: ctx has ended, or db is closed.
func Notifications(ctx context.Context, db *sql.DB, channels ...string) (iter.Seq2[Notification, error], error) {
	if len(channels) == 0 {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "no channel is named")
	}
	var listener *notify.Listener
	var closed <-chan struct{}
	woken := make(chan struct{}, 1)
	if err := withConn(ctx, db, func(c *conn) (err error) {
		closed = c.handle.Session.Closed
		listener, err = c.session.ListenOnChannels(channels, func() {
			select {
			case woken <- struct{}{}:
			default:
			}
		})
		return err
	}); err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, listener.Close)
	var used atomic.Bool
	return func(yield func(Notification, error) bool) {
		if used.Swap(true) {
			yield(Notification{}, sqlerr.New(sqlerr.NotInPrerequisiteState, "a sequence of notifications serves one loop; call Notifications again"))
			return
		}
		defer listener.Close()
		defer stop()
		for ctx.Err() == nil {
			taken, lost := listener.Take()
			for _, n := range taken {
				if ctx.Err() == nil && !yield(Notification{n.Channel, n.Payload, int64(n.Sender)}, nil) {
					return
				}
			}
			if lost != nil && !yield(Notification{}, lost) {
				return
			}
			select {
			case <-woken:
			case <-ctx.Done():
			case <-closed:
				if !listener.Pending() {
					yield(Notification{}, sqlerr.New(sqlerr.ConnectionDoesNotExist, "the database is closed"))
					return
				}
			}
		}
		yield(Notification{}, sqlerr.Canceled(ctx))
	}, nil
}
