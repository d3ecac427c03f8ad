package function

import "github.com/solidgo/solidgo/internal/value"

// Channels is a connection's side of LISTEN and NOTIFY.
type Channels interface {
	Notify(channel, payload string) error
	ListeningChannels() []string
	// NotificationQueueUsage is a share, from 0 to 1.
	NotificationQueueUsage() float64
}

func notifyFunctions() []scalarRow {
	return []scalarRow{
		strict("pg_notify(text, text) text", func(ctx *Context, args []value.Value) (value.Value, error) {
			var texts [2]string // NULL counts as empty
			for i, arg := range args {
				if !arg.IsNull() {
					texts[i] = arg.Text()
				}
			}
			return void, ctx.Session.Channels().Notify(texts[0], texts[1])
		}).takingNulls().volatile(),
		strict("pg_notification_queue_usage() double", func(ctx *Context, _ []value.Value) (value.Value, error) {
			return value.NewFloat(ctx.Session.Channels().NotificationQueueUsage()), nil
		}).volatile(),
	}
}

func notifyTables() []tableRow {
	return []tableRow{{signature: "pg_listening_channels() text", stable: true, open: func(ctx *Context, _ []value.Value) (Rows, error) {
		rows := new(listedRows)
		for _, name := range ctx.Session.Channels().ListeningChannels() {
			rows.values = append(rows.values, value.NewText(name))
		}
		return rows, nil
	}}}
}
