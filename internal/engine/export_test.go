package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/engine/shapecache"
	"github.com/solidgo/solidgo/internal/query/explain"
)

// ForgetTexts makes every text seem new, but leaves the shapes.
func (s *Session) ForgetTexts() {
	s.scripts, s.db.scripts[s.state.Dialect], s.db.unrepeated = nil, textCache[Script]{}, shapecache.Recent{}
}

// PlanOf returns the plan that a text would run, and whether it has that without being parsed.
func (s *Session) PlanOf(text string) (lines []string, unparsed bool, err error) {
	s.ForgetTexts()
	script, err := s.Prepare(text)
	if err != nil {
		return nil, false, err
	}
	stmt, schema := &script.statements[0], s.state.Editor.Snapshot()
	p := s.sharedPlan(context.Background(), stmt, schema)
	if unparsed = p != nil && stmt.shaped.own == nil; p == nil {
		if p, err = s.planFor(context.Background(), stmt, schema, nil); err != nil {
			return nil, false, err
		}
	}
	return explain.Tree(p.Statement, p.spell, explain.Format{NoEstimates: true}), unparsed, nil
}
