package pgwire

import (
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
)

// statusLetters are what ReadyForQuery says of the transaction.
var statusLetters = [...]byte{engine.Idle: 'I', engine.InTransaction: 'T', engine.InFailedTransaction: 'E'}

// joinPipeline makes the next statement part of a transaction that lasts until endPipeline, unless one is open.
func (c *client) joinPipeline() error {
	c.pipelined = true
	return c.session.BeginPipeline()
}

// endPipeline commits what joinPipeline began, if no statement has ended it or made it its own by BEGIN.
func (c *client) endPipeline() error {
	if !c.pipelined {
		return nil
	}
	if c.pipelined = false; c.portals.anySuspended() && c.session.Status().Transaction == engine.Idle {
		c.portals.closeAll()
	}
	return c.session.CommitPipeline(c.work.context)
}

func (c *client) sync(body []byte) error {
	if len(body) > 0 {
		return protocolViolation("invalid format of a Sync message")
	}
	c.skipping = false
	if err := c.endPipeline(); err != nil {
		return err
	}
	return c.ready()
}

func (c *client) flush(body []byte) error {
	if len(body) > 0 {
		return protocolViolation("invalid format of a Flush message")
	}
	return fatalIf(c.out.Flush())
}

// syncFollows reports whether the next message has arrived, and is Sync.
func (c *client) syncFollows() bool {
	next := c.in.Buffered()
	return len(next) > 0 && next[0] == message.Sync
}

// ready ends an answer, and sends it.
func (c *client) ready() error {
	status := c.session.Status()
	if c.answered, c.atRest = true, status.Transaction == engine.Idle; c.atRest {
		c.portals.closeAll()
		if err := c.sendNotifications(); err != nil {
			return err
		}
	}
	c.reportSettings(status.SettingChanges)
	c.out.ReadyForQuery(statusLetters[status.Transaction])
	return fatalIf(c.out.Flush())
}

func fatalIf(err error) error {
	if err != nil {
		return fatal{err}
	}
	return nil
}
