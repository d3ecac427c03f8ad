package prepared

import (
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Request is a statement.Request that can prepare and run other statements.
type Request interface {
	statement.Request
	// Describe settles the types of a statement that is written inside this one, and has parameters of its own.
	Describe(inner *ast.Embedded, declared []value.Type) (Plan, error)
	// Revalidate fails if a statement can no longer run, or would give other columns than it was described with.
	Revalidate(Plan) error
	// Become carries out, in place of this statement, one that is that of a Plan or is built around it.
	Become(p Plan, node ast.Statement, args []value.Value) error
}

// onBehalfOfOthers reports whether the running SQL may be another user's. That must neither run the connection's statements nor replace them.
func onBehalfOfOthers(s *session.State) bool { return s.InRoutine() || s.IsJob }

func requireTopLevel(s *session.State, what string) error {
	if onBehalfOfOthers(s) {
		return sqlerr.Hinted(sqlerr.Unsupported("%s in a routine, trigger or job", what), "use EXEC SQL PREPARE")
	}
	return nil
}

// Prepare carries out PREPARE, whose own text is given.
func (s *Statements) Prepare(r Request, node *ast.PrepareStatement, text string) error {
	if err := requireTopLevel(r.Session(), "PREPARE"); err != nil {
		return err
	}
	schema, err := r.Session().Schema()
	if err != nil {
		return err
	}
	declared := make([]value.Type, len(node.Types))
	for i, name := range node.Types {
		if name.Name == "unknown" {
			continue
		}
		if declared[i], err = binder.ResolveType(r.Env(schema), name); err != nil {
			return err
		}
	}
	plan, err := r.Describe(&node.Statement, declared)
	if err != nil {
		return err
	}
	return s.add(node.Name.Word(), entry{plan: plan, text: text, fromSQL: true})
}

// Deallocate carries out DEALLOCATE.
func (s *Statements) Deallocate(state *session.State, node *ast.Deallocate) error {
	if err := requireTopLevel(state, "DEALLOCATE"); err != nil {
		return err
	}
	if node.Name.IsZero() {
		s.Clear()
		return nil
	}
	name := s.nameOf(node.Name)
	if s.Find(name) == nil {
		return ErrMissing(name)
	}
	s.Remove(name)
	return nil
}

// nameOf returns the name that an identifier means. The protocol's names are not folded.
func (s *Statements) nameOf(id ast.Ident) string {
	if s.Find(id.Name) != nil {
		return id.Name
	}
	return id.Word()
}
