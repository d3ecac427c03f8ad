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
	reader := systable.Reader{Schema: x.env.Catalog, User: x.host.Scope.UserUnder(x.env.Catalog, scan.Author), Path: x.host.Scope.Path, Host: (*systemHost)(x)}
	return reader.Rows(scan.Table, wanted)
}

// systemHost is an execution as system tables see it.
type systemHost execution

func (h *systemHost) Locks() []lock.Info { return h.session.db.store.Locks() }

func (h *systemHost) RowCount(t *catalog.Table) (int64, error) {
	stored, err := h.session.state.StorageOf(h.env.Context, t)
	if err != nil {
		return 0, err
	}
	return stored.Rows(), nil
}

func (h *systemHost) SequenceState(s *catalog.Sequence) (int64, bool, error) {
	return h.session.state.Sequences.State(h.env.Context, s)
}

func (h *systemHost) IsUpdatable(v *catalog.View) bool {
	return binder.CheckUpdatable(&binder.Env{Catalog: h.env.Catalog, Path: h.host.Scope.Path, User: catalog.Administrator}, v) == nil
}

func (h *systemHost) FailedJobs(rights catalog.Rights) []systable.FailedJob {
	return h.session.db.server.Jobs.FailuresVisibleTo(rights)
}
