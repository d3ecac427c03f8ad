package explain

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// Column is a column of the table of units.
type Column struct {
	Name string
	Type value.Type
}

// UnitColumns returns the columns of the rows that Units returns.
func UnitColumns() []Column {
	integer, text := value.TypeOf(value.Int), value.VarcharType(0)
	return []Column{{"id", integer}, {"unit_id", integer}, {"par_id", integer}, {"join_path", integer}, {"unit_type", text}, {"info", text}}
}

// unit is one step of a plan as EXPLAIN PLAN FOR sees it.
type unit struct {
	id     int64
	kind   string
	info   []string
	inputs []*unit
	joins  bool // its inputs are listed in JOIN_PATH
}

// Units returns the plan as rows. A unit has as many as its information and its join
// path need. Unit 1 is the statement, and has none.
func Units(stmt *plan.Statement, spell Speller) [][]value.Value {
	t := unitTable{printer: newPrinter(stmt, spell, false), lastID: 1}
	roots := t.units(stmt.Root, false)
	for _, root := range roots {
		t.number(root)
	}
	for _, root := range roots {
		t.write(root, 1)
	}
	return t.rows
}

type unitTable struct {
	*printer
	lastID int64
	rows   [][]value.Value
}

func (t *unitTable) number(u *unit) {
	t.lastID++
	u.id = t.lastID
	for _, input := range u.inputs {
		t.number(input)
	}
}

func (t *unitTable) write(u *unit, parent int64) {
	var path []*unit
	if u.joins {
		path = u.inputs
	}
	for i := range max(len(u.info), len(path), 1) {
		var joined int64
		var kind, info string
		if i == 0 {
			kind = u.kind + " UNIT"
		}
		if i < len(path) {
			joined = path[i].id
		}
		if i < len(u.info) {
			info = u.info[i]
		}
		t.rows = append(t.rows, []value.Value{
			value.NewInt(int64(len(t.rows) + 1)), value.NewInt(u.id), value.NewInt(parent), value.NewInt(joined),
			value.NewText(kind), value.NewText(info),
		})
	}
	for _, input := range u.inputs {
		t.write(input, u.id)
	}
}

// units returns the unit of n or, if it has none, those below it, and then those of
// its subqueries. inJoin says that a join unit is above.
func (t *unitTable) units(n plan.Node, inJoin bool) []*unit {
	u := t.unitOf(n)
	var below []*unit
	plan.EachInput(n, func(input *plan.Node) {
		below = append(below, t.units(*input, u == nil && inJoin || u != nil && u.kind == "JOIN")...)
	})
	if u != nil {
		// Even a single table is read through a join unit.
		if u.inputs = below; u.kind == "TABLE" && !inJoin {
			u = &unit{kind: "JOIN", inputs: []*unit{u}, joins: true}
		}
		below = []*unit{u}
	}
	plan.EachSubquery(n, func(s *plan.Subquery) { below = append(below, t.units(s.Plan, false)...) })
	return below
}

func (t *unitTable) unitOf(n plan.Node) *unit {
	switch n := n.(type) {
	case *plan.Scan:
		return &unit{kind: "TABLE", info: t.tableInfo(n)}
	case *plan.SystemScan:
		return &unit{kind: "TABLE", info: []string{n.Table.Name, "SCAN TABLE"}}
	case *plan.CTEScan, *plan.WorkScan, *plan.FunctionScan, *plan.Values:
		return &unit{kind: "TABLE", info: []string{t.describe(n)}}
	case *plan.Join:
		return &unit{kind: "JOIN", info: []string{strings.ToUpper(joinMethods[n.Method]) + " JOIN"}, joins: true}
	case *plan.Sort:
		if t.stmt.Hints.ExternalSort {
			return &unit{kind: "ORDER", info: []string{"EXTERNAL SORT"}}
		}
		return &unit{kind: "ORDER", info: []string{"NO PARTIAL SORT"}}
	case *plan.Aggregate, *plan.Unique, *plan.Window:
		return &unit{kind: "GROUP"}
	case *plan.SetOperation:
		return &unit{kind: strings.ToUpper(setOperators[n.Op]), joins: true}
	case *plan.Recursive:
		return &unit{kind: "UNION", info: []string{"LOOP JOIN"}, joins: true}
	}
	return nil
}

func (t *unitTable) tableInfo(n *plan.Scan) []string {
	info := []string{n.Table.Name}
	if len(n.Paths) == 0 {
		info = append(info, "SCAN TABLE")
	}
	for i := range n.Paths {
		path := &n.Paths[i]
		conditions := t.keyConditions(n, path)
		switch {
		case path.Index == nil:
			info = append(info, "ROWID")
		case len(conditions) == 0:
			info = append(info, "SCAN "+path.Index.Name)
		case path.Index.Origin == catalog.PrimaryKey:
			info = append(info, "PRIMARY KEY")
		case path.Covering:
			info = append(info, "INDEX ONLY "+path.Index.Name)
		default:
			info = append(info, "INDEX "+path.Index.Name)
		}
		info = append(info, conditions...)
	}
	for _, condition := range plan.Conjuncts(n.Filter) {
		info = append(info, t.expr(condition))
	}
	return info
}
