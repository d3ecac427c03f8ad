package job

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Host is the database that jobs run in.
type Host interface {
	// Shown returns SQL as a log or a list may have it, and whether it may hold a secret.
	Shown(schema *catalog.Snapshot, text string) (shown string, secret bool)
	// RunJob runs a statement on a connection of its own.
	RunJob(ctx context.Context, b *Background) error
	JobFailed(Info)
}

// Background is the body of a START AFTER COMMIT, with all that it takes from the connection that issued it.
type Background struct {
	Body    statement.Prepared
	Args    []value.Value
	Text    string // fit to be shown
	Secret  bool
	Options session.Options
}

// boundStart keeps the body of a START AFTER COMMIT, and so its plans.
type boundStart struct{ body statement.Prepared }

func (*boundStart) IsBinding() {}

// Start carries out START AFTER COMMIT, whose result is the number of the job.
func (r *Runner) Start(request statement.Request, host Host, node *ast.StartAfterCommit) error {
	s := request.Session()
	schema, err := s.SchemaToWorkIn()
	if err == nil {
		err = s.Control.CheckWritable("START AFTER COMMIT")
	}
	if err != nil {
		return err
	}
	bound, _ := statement.Bind(request, schema, func() (*boundStart, error) { return &boundStart{request.Inner(node.Statement.Node)}, nil })
	b := &Background{Body: bound.body, Options: s.JobOptions()}
	for _, v := range request.Arguments() {
		b.Args = append(b.Args, v.Clone())
	}
	b.Text, b.Secret = host.Shown(schema, node.Statement.Text)
	j := &Job{
		Info: Info{Text: b.Text, User: s.Scope().User, Issuer: s.Settings.Login},
		Key:  Key(request.Env(schema), node.Statement, b.Args), Unique: node.Unique,
		Run: func(ctx context.Context) error { return host.RunJob(ctx, b) }, Failed: host.JobFailed,
	}
	if err := r.AfterCommit(s.Control, j); err != nil {
		return err
	}
	request.SetRows(StartColumns(), [][]value.Value{{value.NewInt(j.ID)}})
	return nil
}

// FailuresVisibleTo lists the remembered failures that a user may learn of.
func (r *Runner) FailuresVisibleTo(rights catalog.Rights) (failed []reader.FailedJob) {
	for _, j := range r.Failures() {
		if j.VisibleTo(rights) {
			failed = append(failed, reader.FailedJob{ID: j.ID, Text: j.TextFor(rights), User: j.User, Failure: j.Failure})
		}
	}
	return failed
}

// StartColumns describes the result of START AFTER COMMIT.
func StartColumns() []plan.Column {
	return []plan.Column{{Name: "jobid", Type: value.TypeOf(value.Int)}}
}
