package engine

import (
	"context"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/optimizer"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/freelist"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/matview"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
	"github.com/solidgo/solidgo/internal/value"
)

// planKey is all that a plan depends on, besides its text, its tables' sizes and the kinds of its arguments.
type planKey struct {
	schema *catalog.Snapshot
	session.Scope
	options   optimizer.Options
	noHints   bool
	functions *session.GoFunctions
}

// cachedPlan is an optimized statement with the executions that are ready to run it.
type cachedPlan struct {
	*plan.Statement
	key   planKey
	stamp stats.Stamp
	// effects says that running it may do more than read.
	effects bool
	// variables counts the first arguments, which are a routine's and have their types already.
	variables int
	// readsNoTable says that it computes values from no table, and so leaves the transaction's snapshot to be taken later.
	readsNoTable bool
	affected     write.AffectedTables
	// followed says that its writes, or those of statements inside it, may concern materialized views or assertions.
	followed bool

	// pessimistic lists the tables that it may take locks to read.
	pessimistic []*catalog.Table

	idle freelist.List[execution]
}

// maxPlansPerStatement bounds the variants kept for different users, paths and kinds of argument.
const maxPlansPerStatement = 8

// maxPlannedStatements is the longest script that keeps its plans. Those of a dump would outweigh its data.
const maxPlannedStatements = 1000

func (s *Session) planKey(schema *catalog.Snapshot) (key planKey) {
	s.setPlanKey(&key, schema)
	return key
}

func (s *Session) setPlanKey(key *planKey, schema *catalog.Snapshot) {
	key.schema, key.functions = schema, s.state.Functions
	key.options.Off, key.options.NoIndexes = s.state.Settings.NoOptimizer, s.state.Settings.NoIndexes
	key.options.MaxUnionArms, key.noHints = s.state.Settings.MaxUnionArms, s.state.Settings.Parameters.NoHints
	s.state.FillScope(&key.Scope)
}

// planFor returns a plan of a query or write that is right for the schema and the arguments.
func (s *Session) planFor(ctx context.Context, stmt *prepared, schema *catalog.Snapshot, args []value.Value) (*cachedPlan, error) {
	var key planKey
	s.setPlanKey(&key, schema)
	var others []*cachedPlan
	if plans := stmt.plans.Load(); plans != nil {
		others = *plans
	}
	for _, p := range others {
		if p.key == key && p.suits(args) && !p.stamp.Stale() {
			return p, nil
		}
	}

	bound, err := stmt.bindIn(s.envOf(ctx, schema, stmt, args))
	if err == nil {
		err = ddl.RequirePopulated(bound.Tables)
	}
	if err == nil && key.Dialect.Has(dialect.CommittedLabels) && s.state.Editor.Changes() > 0 {
		err = s.requireCommittedLabels(bound)
	}
	if err != nil {
		return nil, err
	}
	fresh, err := s.optimize(ctx, bound, schema)
	if err != nil {
		return nil, err
	}
	fresh.variables, fresh.readsNoTable = min(stmt.script.variables(), len(bound.Params)), stmt.expression && len(bound.Tables) == 0
	if len(stmt.script.statements) > maxPlannedStatements {
		return fresh, nil
	}
	kept := []*cachedPlan{fresh}
	for _, p := range others {
		current := p.key.schema == schema || p.key.schema == s.db.catalog.Snapshot()
		if current && len(kept) < maxPlansPerStatement && !p.stamp.Stale() {
			kept = append(kept, p)
		}
	}
	stmt.plans.Store(&kept)
	return fresh, nil
}

func (stmt *prepared) bindIn(env *binder.Env) (*plan.Statement, error) {
	if stmt.bind != nil {
		return stmt.bind(env)
	}
	return binder.Bind(env, stmt.node)
}

func (p *cachedPlan) suits(args []value.Value) bool {
	for i := range p.Params {
		if param := &p.Params[i]; param.ByArgument && param.Argument != args[i].Kind() {
			return false
		}
	}
	return true
}

// envOf says what names and placeholders mean in a statement whose binding ends with ctx.
func (s *Session) envOf(ctx context.Context, schema *catalog.Snapshot, stmt *prepared, args []value.Value) *binder.Env {
	env := s.state.Env(schema)
	stmt.script.addArguments(env, args)
	env.Context = ctx
	return env
}

func (s *Session) optimize(ctx context.Context, bound *plan.Statement, schema *catalog.Snapshot) (*cachedPlan, error) {
	p := &cachedPlan{Statement: bound, key: s.planKey(schema), stamp: s.db.stats.Stamp(bound.Tables)}
	p.effects = bound.Writes || bound.Locks || plan.IsVolatileTree(bound.Root)
	for _, t := range bound.Tables {
		if schema.IsPessimistic(t) {
			p.pessimistic = append(p.pessimistic, t)
		}
	}
	if bound.Writes || bound.Locks {
		if err := upkeep.RefuseOutdatedArbiters(schema, bound); err != nil {
			return nil, err
		}
		p.affected = write.TablesAffectedBy(schema, bound)
		p.followed = matview.Extend(schema, &p.affected) || p.affected.Nests
	}
	if slices.ContainsFunc(bound.Tables, func(t *catalog.Table) bool { return t.Query != nil }) {
		if err := matview.CheckOwners(s.state.Env(schema), bound.Tables); err != nil {
			return nil, err
		}
		if !s.db.store.HasOlderFormat() {
			if err := upkeep.RefuseOutdatedViews(schema, bound.Tables); err != nil {
				return nil, err
			}
		}
	}
	return p, optimizer.Optimize(bound, optimizer.Env{
		Options: p.key.options,
		Context: ctx,
		Stats:   s.db.stats,
		Rules:   func(t *catalog.Table) (*plan.Rules, error) { return s.rulesForPlanning(schema, t) },
	})
}

// rulesCache keeps each table's bound rules for the schema that they were bound in.
type rulesCache struct {
	mu     sync.Mutex
	schema *catalog.Snapshot
	rules  map[rulesKey]*plan.Rules
}

type rulesKey struct {
	table     *catalog.Table
	functions *session.GoFunctions
	writer    catalog.ID // NoID unless the writer's dialect lends its rights to defaults and checks
}

func (s *Session) rulesOf(schema *catalog.Snapshot, t *catalog.Table) (*plan.Rules, error) {
	c := &s.db.rules
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.schema != schema {
		c.schema, c.rules = schema, make(map[rulesKey]*plan.Rules)
	}
	key := rulesKey{table: t, functions: s.state.Functions}
	if scope := s.state.Scope(); scope.Dialect.Has(dialect.InvokerRights) {
		key.writer = scope.User
	}
	if rules := c.rules[key]; rules != nil {
		return rules, nil
	}
	rules, err := binder.BindRules(s.state.Env(schema), t)
	if err == nil {
		c.rules[key] = rules
	}
	return rules, err
}
