package admin

import (
	"cmp"
	"math"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/job"
)

func (c *call) backgroundJob() error {
	verb := "list"
	if c.more() {
		verb = c.choose("list", "abort", "delete")
	}
	switch verb {
	case "abort":
		c.require(administrator)
		aborted := c.Jobs.Abort(c.jobs(), sqlerr.New(sqlerr.QueryCanceled, "the job was aborted by an administrator"))
		c.say("%s aborted", plural(aborted, "job"))
	case "delete":
		c.require(administrator)
		c.choose("errorinfo")
		c.forgetFailures(c.jobs())
	default:
		c.listJobs(c.acceptLong(), c.jobs())
	}
	return nil
}

// jobs reads the last arguments, which choose jobs. A user's number is that of SYS_USERS.
func (c *call) jobs() func(job.Info) bool {
	defer c.end()
	switch {
	case c.accept("all") || !c.more():
		return func(job.Info) bool { return true }
	case c.atNumber():
		id := c.numberIn("a job's number", 1, math.MaxInt64)
		return func(j job.Info) bool { return j.ID == id }
	}
	c.choose("user")
	var user catalog.ID
	if c.atNumber() {
		user = catalog.ID(c.numberIn("a user's number", 1, math.MaxInt64))
	} else {
		user = c.userNamed(c.word("a user"))
	}
	return func(j job.Info) bool { return j.User == user || j.Issuer == user }
}

func (c *call) listJobs(long bool, match func(job.Info) bool) {
	schema := c.scope.Schema
	for _, j := range c.Jobs.Unfinished() {
		if !match(j) {
			continue
		}
		state := "running"
		if j.Started.IsZero() {
			state = "queued"
		}
		text := cmp.Or(j.TextFor(schema.RightsOf(c.scope.User)), withheld)
		if c.say("%d %s %s %s", j.ID, schema.NameOf(j.User), state, text); long {
			c.say("  Committed: %s", formatTime(j.Queued))
			if !j.Started.IsZero() {
				c.say("  Started: %s", formatTime(j.Started))
			}
		}
	}
}

func (c *call) cleanJobInfo() error {
	c.end()
	c.forgetFailures(c.jobs())
	return nil
}

func (c *call) forgetFailures(match func(job.Info) bool) {
	c.say("%s deleted", plural(c.Jobs.Forget(match), "failure"))
}
