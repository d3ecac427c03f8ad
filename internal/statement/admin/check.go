package admin

func (c *call) check() error {
	c.end()
	err := c.caller.Session.CheckDatabase(c.ctx)
	if err == nil {
		c.say("No fault found")
	}
	return err
}
