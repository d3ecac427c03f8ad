package engine

import (
	"cmp"
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/job"
)

// jobHost adapts a Database to the interface that package job needs.
type jobHost struct {
	*admin.Server
	db *Database
}

// RunJob runs a background job in a session that is listed like any other, but does not keep the database open.
func (h jobHost) RunJob(ctx context.Context, b *job.Background) (err error) {
	s := h.db.newSession(&b.Options, nil)
	s.admin.Opened()
	h.db.enlist(s)
	defer func() {
		s.delist()
		err = cmp.Or(err, s.End(errConnectionClosed()))
	}()
	err = s.exclusively(func() (err error) {
		if _, err := s.state.Schema(); err != nil {
			return err
		}
		if s.state.Settings.Role != b.Options.Role {
			return sqlerr.New(sqlerr.InsufficientPrivilege, "the role under which the job was started is no longer held")
		}
		c := &s.executing
		s.open(s.beginCall(ctx, &s.call, &b.Text), c, b.Body.(*prepared), b.Args)
		if err = c.drain(); err == nil && s.state.Control.Explicit() {
			err = sqlerr.New(sqlerr.InvalidTransactionTermination, "the job left a transaction open, which was rolled back")
		} else if err != nil && b.Secret {
			err = admin.Withhold(err)
		}
		s.endCall(&s.call, c.result.RowsAffected, err)
		return err
	})
	if err != nil {
		return sqlerr.Unpositioned(err)
	}
	return nil
}
