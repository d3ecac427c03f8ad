package admin

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// Checkpoint carries out CHECKPOINT.
func (c *Connection) Checkpoint(ctx context.Context, rights catalog.Rights) error {
	if err := console.check(rights, "CHECKPOINT"); err != nil {
		return err
	}
	c.Server.Events.Announce(event.Notice{Event: event.CheckpointRequest, Connection: c.id()})
	return c.Server.Store.AwaitCheckpoint(ctx)
}

func (c *call) makeCheckpoint() error {
	wait := c.accept("-s")
	c.end()
	if c.Path == "" || c.ReadOnly {
		c.say("No checkpoint is needed: the database writes no file")
		return nil
	}
	c.Events.Announce(event.Notice{Event: event.CheckpointRequest, Connection: c.caller.id()})
	if wait {
		err := c.Store.AwaitCheckpoint(c.ctx)
		if err == nil {
			c.say("Checkpoint completed")
		}
		return err
	}
	s := c.Server
	// One request may wait behind the checkpoint that is running, and it serves all later ones.
	if !s.checkpointRequested.Swap(true) {
		s.inBackground("checkpoint", func() error {
			s.checkpointMu.Lock()
			defer s.checkpointMu.Unlock()
			s.checkpointRequested.Store(false)
			return s.Store.Checkpoint()
		})
	}
	c.say("Checkpoint started")
	return nil
}

func (c *call) checkpointing() error {
	if c.more() {
		on := c.choose("on", "off") == "on"
		c.end()
		c.Store.PauseCheckpoints(!on)
	}
	c.say("Automatic checkpoints are %s", onOff(!c.Store.CheckpointsPaused()))
	return nil
}
