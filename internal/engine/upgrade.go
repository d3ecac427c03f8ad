package engine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
)

// recomputeOutdated brings up to date the indexes, checks and materialized views that the first release
// derived from results that have been corrected since. Each takes a transaction. One that fails, as a
// unique index may, must not keep the database shut: it is reported, and stays outdated until the next opening.
func (db *Database) recomputeOutdated(functions *session.GoFunctions) {
	for _, part := range upkeep.Outdated(db.catalog.Snapshot()) {
		if err := db.recompute(part, functions); err != nil {
			db.server.OutdatedAtOpening(part.Failure(err))
		}
	}
}

func (db *Database) recompute(part upkeep.Part, functions *session.GoFunctions) error {
	s := db.newSession(&session.Options{Login: catalog.Administrator, Path: catalog.NewPath(catalog.DefaultCatalog, "public"), Functions: functions}, nil)
	defer s.state.Control.Tx.Close()
	ctx := context.Background()
	var mark transaction.Mark
	alone := s.state.Control.Enter(&mark)
	return s.state.Control.Leave(ctx, &mark, alone, sqlerr.Protect(func() error {
		change, err := (*schemaHost)(s).SchemaChange(ctx)
		if err != nil {
			return err
		}
		return s.upkeep.Recompute(change, part)
	}))
}

// rulesForPlanning returns a table's rules without the expressions of outdated indexes. The
// optimizer then does not know what those indexes hold, and so looks nothing up by it.
func (s *Session) rulesForPlanning(schema *catalog.Snapshot, t *catalog.Table) (*plan.Rules, error) {
	rules, err := s.rulesOf(schema, t)
	isOutdated := func(g plan.Assignment) bool { return continuous.IsOutdated(schema, t.Columns[g.Column].Generated) }
	if err != nil || !slices.ContainsFunc(rules.Generated, isOutdated) {
		return rules, err
	}
	trusted := *rules
	trusted.Generated = slices.DeleteFunc(slices.Clone(rules.Generated), isOutdated)
	return &trusted, nil
}
