package engine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// requireCommittedLabels applies dialect.CommittedLabels to a planned statement: it fails at a
// label that the running transaction has added to an enum that it did not make.
func (s *Session) requireCommittedLabels(bound *plan.Statement) (err error) {
	committed := s.db.catalog.Snapshot()
	isNew := func(e plan.Expr) bool {
		label, ok := e.(*plan.Const)
		if !ok || label.T.Kind != value.Enum || label.Value.IsNull() {
			return false
		}
		before, existed := committed.Get(catalog.ID(label.T.User.ID)).(*catalog.Type)
		if !existed || before.Type.User.Class != value.EnumClass ||
			slices.ContainsFunc(before.Type.User.Labels, func(l value.EnumLabel) bool { return l.Order == label.Value.Int() }) {
			return false
		}
		unsafe := sqlerr.New(sqlerr.UnsafeNewEnumValue, "unsafe use of new value %q of enum type %s", value.Format(label.Value, label.T, nil), label.T.Name())
		err = sqlerr.Hinted(unsafe, "new enum values must be committed before they can be used")
		return true
	}
	plan.WalkNodes(bound.Root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) { plan.Contains(*e, isNew) })
	})
	return err
}
