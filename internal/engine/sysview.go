package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/value"
)

// SystemRows computes a system table. A view over it shows no more than its owner sees.
func (x *execution) SystemRows(scan *plan.SystemScan, wanted []value.Value) ([][]value.Value, error) {
	reader := systable.Reader{Schema: x.env.Catalog, User: x.userUnder(scan.Author), Path: x.scope.path, Host: (*systemHost)(x)}
	return reader.Rows(scan.Table, wanted)
}

// systemHost is an execution as system tables see it.
type systemHost execution

func (h *systemHost) Locks() []lock.Info { return h.session.db.store.Locks() }

func (h *systemHost) RowCount(t *catalog.Table) (int64, error) {
	stored, err := h.session.storageOf(h.env.Context, t)
	if err != nil {
		return 0, err
	}
	return stored.Rows(), nil
}

func (h *systemHost) SequenceState(s *catalog.Sequence) (int64, bool, error) {
	return h.session.sequences.State(h.env.Context, s)
}

func (h *systemHost) FailedJobs(rights catalog.Rights) (failed []systable.FailedJob) {
	for _, j := range h.session.db.server.Jobs.Failures() {
		if j.VisibleTo(rights) {
			failed = append(failed, systable.FailedJob{ID: j.ID, Text: j.TextFor(rights), User: j.User, Failure: j.Failure})
		}
	}
	return failed
}

func (h *systemHost) IsUpdatable(v *catalog.View) bool {
	return binder.CheckUpdatable(&binder.Env{Catalog: h.env.Catalog, Path: h.scope.path, User: catalog.Administrator}, v) == nil
}
