package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/job"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
)

// recomputeOutdated brings up to date the indexes, checks and materialized views that the first
// release derived from results that have been corrected since. Each takes a transaction. One that
// fails, as a unique index may, must not keep the database shut: it stays as it is until the next opening.
func (db *Database) recomputeOutdated() {
	for _, part := range upkeep.Outdated(db.catalog.Snapshot()) {
		_ = jobHost{&db.server, db}.RunJob(context.Background(), &job.Background{
			Options: session.Options{Login: catalog.Administrator, Path: catalog.NewPath(catalog.DefaultCatalog, "public"), IsJob: true},
			Body:    &prepared{node: &ast.RefreshView{Recompute: part}, script: &Script{}},
		})
	}
}
