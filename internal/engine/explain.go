package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/explain"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

func (r *request) explain(node *ast.Explain) error {
	s := r.session
	format := explain.Format{NoEstimates: node.NoCosts, NoTimes: node.NoTiming}
	makePlan := func(schema *catalog.Snapshot) (*cachedPlan, error) {
		bound, err := binder.Bind(s.envOf(r.ctx, schema, r.stmt, r.args), node.Statement)
		if err != nil {
			return nil, err
		}
		if hidesRows(bound, schema.RightsOf(s.state.Scope().User)) {
			if format.NoEstimates = true; node.Analyze {
				err := sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied to count the rows behind a view")
				return nil, sqlerr.Hinted(err, "use EXPLAIN without ANALYZE")
			}
		}
		return s.optimize(r.ctx, bound, schema)
	}
	if node.Analyze {
		return r.explainAnalyze(format, makePlan)
	}
	schema, err := s.state.Schema()
	if err != nil {
		return err
	}
	p, err := makePlan(schema)
	if err != nil {
		return err
	}
	if !node.PlanFor {
		r.setPlanLines(explain.Tree(p.Statement, p.spell, format))
		return nil
	}
	r.SetRows(explainColumns(node), explain.Units(p.Statement, p.spell))
	return nil
}

func explainColumns(node *ast.Explain) (columns []plan.Column) {
	if !node.PlanFor {
		return planLineColumns()
	}
	for _, column := range explain.UnitColumns() {
		columns = append(columns, plan.Column{Name: column.Name, Type: column.Type, Nullable: true})
	}
	return columns
}

func planLineColumns() []plan.Column { return statement.TextColumns("QUERY PLAN") }

// hidesRows reports whether a statement reaches, through another user's view, a table that the rights
// may not read in full. Row counts, estimated or real, would then tell of what the view leaves out.
func hidesRows(bound *plan.Statement, rights catalog.Rights) (hides bool) {
	plan.WalkNodes(bound.Root, func(n plan.Node) {
		if barrier, ok := n.(*plan.Barrier); ok {
			plan.WalkNodes(barrier, func(n plan.Node) {
				scan, ok := n.(*plan.Scan)
				hides = hides || ok && !rights.Allows(scan.Table, catalog.Select, 0)
			})
		}
	})
	return hides
}

func (r *request) explainAnalyze(format explain.Format, makePlan func(*catalog.Snapshot) (*cachedPlan, error)) error {
	s := r.session
	x, err := s.startPlanned(r.ctx, r.args, func(schema *catalog.Snapshot) (*execution, error) {
		p, err := makePlan(schema)
		if err != nil {
			return nil, err
		}
		return compile(p, true)
	})
	if err != nil {
		return err
	}
	run := cursor{session: s, source: x}
	if err := run.drain(); err != nil {
		return err
	}
	format.Measured = func(n plan.Node) explain.Actual {
		measured := x.program.Measured(n)
		return explain.Actual{Rows: measured.Rows, Loops: measured.Loops, Time: measured.Time}
	}
	r.setPlanLines(explain.Tree(x.plan.Statement, x.plan.spell, format))
	return nil
}

func (p *cachedPlan) spell(source *catalog.Source) string {
	return render.Source(p.key.schema, p.key.Path, source)
}

func (r *request) setPlanLines(lines []string) {
	rows := make([][]value.Value, len(lines))
	for i, line := range lines {
		rows[i] = []value.Value{value.NewText(line)}
	}
	r.SetRows(planLineColumns(), rows)
}
