package explain

import (
	"fmt"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// keyConditions spells the part of an index that path reads.
func (p *printer) keyConditions(scan *plan.Scan, path *plan.IndexPath) []string {
	var conditions []string
	for i, match := range path.Prefix {
		conditions = append(conditions, p.keyName(scan, path, i)+p.keyMatch(match))
	}
	fixed := len(path.Prefix)
	bound := func(b *plan.Bound, symbol string) {
		if b == nil {
			return
		}
		if b.Inclusive {
			symbol += "="
		}
		switch len(b.Values) {
		case 0:
			conditions = append(conditions, p.keyName(scan, path, fixed)+" IS NOT NULL")
		case 1:
			conditions = append(conditions, p.keyName(scan, path, fixed)+" "+symbol+" "+p.operand(b.Values[0]))
		default:
			names := p.keyName(scan, path, fixed)
			for i := 1; i < len(b.Values); i++ {
				names += ", " + p.keyName(scan, path, fixed+i)
			}
			conditions = append(conditions, fmt.Sprintf("(%s) %s (%s)", names, symbol, p.list(b.Values)))
		}
	}
	bound(path.Low, ">")
	bound(path.High, "<")
	return conditions
}

func (p *printer) keyMatch(match plan.KeyMatch) string {
	switch {
	case match.Array != nil:
		return " = ANY (" + p.expr(match.Array) + ")"
	case len(match.Values) != 1:
		return " IN (" + p.list(match.Values) + ")"
	case !match.MatchNull:
		return " = " + p.operand(match.Values[0])
	}
	if c, ok := match.Values[0].(*plan.Const); ok && c.Value.IsNull() {
		return " IS NULL"
	}
	return " IS NOT DISTINCT FROM " + p.operand(match.Values[0])
}

func (p *printer) keyName(scan *plan.Scan, path *plan.IndexPath, i int) string {
	if path.Index == nil {
		return "rowid"
	}
	column := scan.Table.Column(path.Index.Keys[i].Column)
	if column.Hidden {
		return "(" + p.spell(column.Generated) + ")"
	}
	return column.Name
}
