package engine

import (
	"cmp"
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/job"
	"github.com/solidgo/solidgo/internal/value"
)

// backgroundStatement is the body of a START AFTER COMMIT, with all that it takes from the session that issued it.
type backgroundStatement struct {
	db          *Database
	body        *statement
	args        []value.Value
	text        string
	secret      bool
	login, role catalog.ID
	path        catalog.Path
	options     SessionOptions
}

func (s *Session) startAfterCommit(c *cursor, stmt *statement, node *ast.StartAfterCommit, args []value.Value) error {
	schema, err := s.schemaToWorkIn()
	if err == nil {
		err = s.control.CheckWritable("START AFTER COMMIT")
	}
	if err != nil {
		return err
	}
	if stmt.background.Load() == nil {
		stmt.background.Store(stmt.inner(node.Statement.Node))
	}
	scope, server := s.scope(), &s.db.server
	b := &backgroundStatement{
		db: s.db, body: stmt.background.Load(), args: make([]value.Value, len(args)),
		login: s.settings.Login, role: s.settings.Role, path: catalog.Path{Catalog: scope.path.Catalog, Schemas: scope.path.Schemas},
		options: SessionOptions{
			Relaxed: s.control.Defaults.Relaxed, Zone: s.settings.Zone, WorkMemoryBytes: s.settings.WorkMemoryBytes,
			LockTimeout: s.control.Tx.LockTimeout, Functions: s.routines.functions,
		},
	}
	if scope.user != s.settings.User() {
		b.login, b.role = scope.user, catalog.NoID // a routine's owner
	}
	for i, v := range args {
		b.args[i] = v.Clone()
	}
	b.text, b.secret = server.Shown(schema, node.Statement.Text)
	j := &job.Job{
		Info: job.Info{Text: b.text, User: scope.user, Issuer: s.settings.Login},
		Key:  job.Key(s.binderEnv(schema, stmt, args), node.Statement, args), Unique: node.Unique,
		Run: b.run, Failed: server.JobFailed,
	}
	if err := server.Jobs.AfterCommit(s.control, j); err != nil {
		return err
	}
	c.setRows([]plan.Column{{Name: "jobid", Type: value.TypeOf(value.Int)}}, [][]value.Value{{value.NewInt(j.ID)}})
	return nil
}

// run uses a session that is listed like any other, but does not keep the database open.
func (b *backgroundStatement) run(ctx context.Context) (err error) {
	s := b.db.newSession(b.login, b.path, b.options)
	s.settings.Role, s.admin.IsJob = b.role, true
	b.db.enlist(s)
	defer func() {
		s.delist()
		err = cmp.Or(err, s.End(errConnectionClosed()))
	}()
	err = s.between(func() (err error) {
		if _, err := s.schema(); err != nil {
			return err
		}
		if s.settings.Role != b.role {
			return sqlerr.New(sqlerr.InsufficientPrivilege, "the role under which the job was started is no longer held")
		}
		c := &s.executing
		s.open(s.beginCall(ctx, &s.call, &b.text), c, b.body, b.args)
		if err = c.drain(); err == nil && s.control.Explicit() {
			err = sqlerr.New(sqlerr.InvalidTransactionTermination, "the job left a transaction open, which was rolled back")
		} else if err != nil && b.secret {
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
