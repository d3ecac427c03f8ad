package assertion

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// Create carries out CREATE ASSERTION, inside s.Edit.
func (k *Checker) Create(s *ddl.Statement, node *ast.CreateAssertion) (err error) {
	a := &catalog.Assertion{Timing: ddl.TimingOf(node.Deferrable, node.InitiallyDeferred)}
	if a.Condition, err = binder.DefineAssertion(s.Env(), node.Check); err != nil {
		return err
	}
	if a.Header, err = s.Declare(catalog.Assertions, node.Name); err != nil {
		return err
	}
	// Like a foreign key, it restrains those who write the tables.
	for _, t := range continuous.TablesOf(s.Schema(), &a.Condition) {
		if !s.Rights().Allows(t, catalog.References, catalog.AnyColumn) {
			return sqlerr.Hinted(catalog.Denied(t), "an assertion needs the REFERENCES privilege on each table that it reads")
		}
	}
	if err := s.StopWritersOf(a.Dependencies()); err != nil {
		return err
	}
	if err := s.Put(a); err != nil {
		return err
	}
	reader := continuous.Dependent{Object: a}
	if err := Admit(s.Env(), reader); err != nil {
		return err
	}
	err = k.within(s.Context, func(env *exec.Env) (err error) {
		defer eval.Catch(&err)
		k.constraint(env, identityOf(reader)).testWhole(env, env.Snapshot, s.Scope.User)
		return nil
	})
	if node.MayBeViolated && ddl.IsViolation(err) {
		marked := a.Copy().(*catalog.Assertion)
		marked.NotValid = true
		return s.Put(marked)
	}
	return err
}

// Admit fails if a constraint could be broken without a write that would have it tested.
func Admit(env *binder.Env, r continuous.Dependent) (err error) {
	defer eval.Catch(&err)
	c, what := constraint{Dependent: r}, "an assertion"
	if r.Check != nil {
		if c.table, what = r.Object.(*catalog.Table), "a check with a subquery"; !r.Check.Subqueries {
			return nil
		}
	}
	return continuous.Admit(c.bind(env), what)
}
