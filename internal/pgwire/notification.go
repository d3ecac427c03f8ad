package pgwire

import (
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/session/notice"
)

// sendNotice sends a notice at once, as its statement may run for long yet.
func (c *client) sendNotice(n notice.Notice) {
	c.out.Send(&pgproto3.NoticeResponse{
		Severity: n.Severity, SeverityUnlocalized: n.Severity, Code: n.Code,
		Message: printable(n.Message), Detail: printable(n.Detail), Hint: printable(n.Hint),
	})
	_ = c.out.Flush() // Err keeps the failure
}

// sendNotifications adds those that are waiting. A client that has lost some is sent away,
// since a new connection is the one sign at which clients catch up by other means.
func (c *client) sendNotifications() error {
	if !c.notifications.Pending() {
		return nil
	}
	taken, lost := c.notifications.Take()
	for _, n := range taken {
		c.out.Send(&pgproto3.NotificationResponse{PID: uint32(n.Sender), Channel: n.Channel, Payload: n.Payload})
	}
	return fatalIf(lost)
}
