package engine

import (
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/canonical"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/value"
)

// SystemRows computes a system table.
func (x *execution) SystemRows(scan *plan.SystemScan, wanted []value.Value) ([][]value.Value, error) {
	if scan.Sequence != nil {
		last, used, err := (*systemHost)(x).SequenceState(scan.Sequence)
		return [][]value.Value{{value.NewInt(last), value.NewInt(0), value.NewBool(used)}}, err
	}
	return x.CatalogReader(scan.Author).Rows(systable.Definition(scan.Table), wanted)
}

// CatalogReader returns a reader for the statement. Under a stored definition of an author's, it sees no more than that author.
func (x *execution) CatalogReader(author catalog.ID) *reader.Reader {
	scope := &x.host.Scope
	return systable.NewReader(x.env.Catalog, scope.UserUnder(x.env.Catalog, author), scope.Path, scope.Dialect, (*systemHost)(x))
}

// systemHost adapts an execution to reader.Host, from which system tables get what the catalog lacks.
type systemHost execution

func (h *systemHost) Directory() *oid.Directory { return h.session.db.catalog.Directory(h.env.Catalog) }

// storedEnv says what names mean in stored SQL, without reading the session, which a parallel worker must not.
func (h *systemHost) storedEnv() *binder.Env {
	scope := &h.host.Scope
	env := &binder.Env{Catalog: h.env.Catalog, Path: scope.Path, User: catalog.Administrator, Dialect: scope.Dialect, SystemTable: systable.Find}
	if functions := h.session.state.Functions; functions != nil {
		env.Function = functions.Find
	}
	return env
}

func (h *systemHost) WritableColumns(v *catalog.View) (columns []catalog.ColumnID, updatable bool) {
	columns, err := binder.CheckUpdatable(h.storedEnv(), v)
	return columns, err == nil
}

func (h *systemHost) Deparse(stored reader.Stored, style reader.Style) string {
	return canonical.Spell(h.storedEnv(), stored, style)
}

func (h *systemHost) RowBytes(t *catalog.Table) (int64, error) {
	stored, err := h.session.state.StorageOf(h.env.Context, t)
	if err != nil {
		return 0, err
	}
	return stored.RowBytes(), nil
}

func (h *systemHost) RowCount(t *catalog.Table) (int64, error) {
	stored, err := h.session.state.StorageOf(h.env.Context, t)
	if err != nil {
		return 0, err
	}
	return stored.Rows(), nil
}

// IndexBytes estimates the size of an index from its entries for a sample of the rows.
func (h *systemHost) IndexBytes(t *catalog.Table, index *catalog.Index) (int64, error) {
	const sampleRows, bytesPerEntry = 1000, 8
	entries, err := h.session.state.IndexOf(h.env.Context, t, index)
	if err != nil {
		return 0, err
	}
	var sampled, bytes int64
	err = entries.Table().Sample(h.env.Snapshot, sampleRows, func(row []byte) {
		sampled++
		if key, held := entries.AppendKey(nil, row); held {
			bytes += int64(len(key)) + bytesPerEntry
		}
	})
	return int64(float64(bytes) / float64(max(sampled, 1)) * float64(entries.Table().Rows())), err
}

func (h *systemHost) SequenceState(s *catalog.Sequence) (int64, bool, error) {
	return h.session.state.Sequences.State(h.env.Context, s)
}

func (h *systemHost) Opened() time.Time { return h.session.db.server.Opened() }

func (h *systemHost) Locks() []lock.Info { return h.session.db.store.Locks() }

func (h *systemHost) Settings() (list []reader.Setting) {
	for _, name := range h.session.state.Settings.Names() {
		s := reader.Setting{Name: name}
		s.Value, _ = h.host.Setting(name)
		s.Initial, s.Fixed = h.session.state.Settings.Initial(name)
		list = append(list, s)
	}
	return list
}

func (h *systemHost) Backups() []reader.Backup { return h.session.db.server.CompletedBackups() }

func (h *systemHost) FailedJobs(rights catalog.Rights) []reader.FailedJob {
	return h.session.db.server.Jobs.FailuresVisibleTo(rights)
}
