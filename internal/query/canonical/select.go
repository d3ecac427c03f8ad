package canonical

import (
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *printer) selectBlock(s *ast.Select, names []string) []binder.ResultColumn {
	columns := p.resultColumns(s)
	key := func(e ast.Expr) { p.resultKey(columns, e) }
	p.foreign = p.foreign || s.Hierarchy != nil
	p.indent += level
	if p.write(" SELECT", reader.Either(s.Distinct, " DISTINCT", "")); s.DistinctOn != nil {
		p.write(" ON (")
		each(p, s.DistinctOn, key)
		p.write(")")
	}
	for i, c := range columns {
		if i < len(names) {
			c.Name = names[i]
		}
		if _, ownLine := c.Syntax.(*ast.Case); i == 0 || ownLine {
			p.write(reader.Either(i == 0, " ", ","))
		} else {
			p.write(",")
			p.clause(4, "")
		}
		p.resultColumn(c, names != nil)
	}
	for i, table := range s.From {
		p.writeIf(i > 0, ",")
		p.clause(reader.Either(i == 0, 3, 4), reader.Either(i == 0, "FROM ", ""))
		p.table(table, false)
	}
	if s.Where != nil {
		p.clause(2, "WHERE ")
		p.expr(s.Where)
	}
	if s.GroupBy != nil {
		p.clause(2, "GROUP BY "+reader.Either(s.GroupDistinct, "DISTINCT ", ""))
		each(p, s.GroupBy, func(item ast.GroupItem) { p.groupItem(item, key, false) })
	}
	if s.Having != nil {
		p.clause(1, "HAVING ")
		p.expr(s.Having)
	}
	if s.Windows != nil {
		p.clause(2, "WINDOW ")
		each(p, s.Windows, func(w ast.NamedWindow) {
			p.name(w.Name)
			p.write(" AS ")
			p.window(w.Spec)
		})
	}
	return columns
}

func (p *printer) resultColumn(c binder.ResultColumn, mustName bool) {
	own := c.Column.Column
	if c.Syntax == nil {
		p.column(c.Column)
	} else {
		p.expr(c.Syntax)
	}
	if ref, ok := c.Syntax.(*ast.ColumnRef); ok {
		own = p.notes.Columns[ref].Column
	}
	p.writeIf(c.Name != own && (mustName || c.Name != "?column?"), " AS "+render.QuotePostgres(c.Name))
}

func (p *printer) groupItem(item ast.GroupItem, key func(ast.Expr), inSets bool) {
	if item.Kind == ast.GroupExprs {
		parenthesized := inSets || len(item.Exprs) != 1
		p.writeIf(parenthesized, "(")
		each(p, item.Exprs, key)
		p.writeIf(parenthesized, ")")
		return
	}
	p.write([...]string{ast.Rollup: "ROLLUP(", ast.Cube: "CUBE(", ast.GroupingSets: "GROUPING SETS ("}[item.Kind])
	each(p, item.Items, func(inner ast.GroupItem) { p.groupItem(inner, key, item.Kind == ast.GroupingSets) })
	p.write(")")
}

// table writes an entry of FROM. lateral says that it is the right side of APPLY.
func (p *printer) table(t ast.TableExpr, lateral bool) {
	switch t := t.(type) {
	case *ast.TableRef:
		p.tableRef(t)
	case *ast.DerivedTable:
		p.writeIf(t.Lateral || lateral, "LATERAL ")
		p.write("(")
		p.query(t.Query, ownNames)
		p.write(")")
		if p.alias(t.Alias); t.Alias.Name.IsZero() {
			p.unnamed++
			p.write(" unnamed_subquery_", strconv.Itoa(p.unnamed))
		}
	case *ast.TableFunc:
		p.call(t.Call)
		p.writeIf(t.Ordinality, " WITH ORDINALITY")
		p.alias(t.Alias)
	case *ast.Join:
		p.join(t)
	default:
		p.foreign = true
	}
}

func (p *printer) tableRef(t *ast.TableRef) {
	found, _ := p.env.Catalog.Lookup(p.env.Path, p.env.Catalog.RightsOf(p.env.User), catalog.Relations, "", t.Name)
	if found != nil && (len(t.Name) > 1 || !slices.Contains(p.ctes, t.Name[0].Key)) {
		p.write(p.objectName(found))
		if written := t.Name.Object(); t.Alias.Name.IsZero() && written.Name != found.Head().Name {
			p.write(" ", render.QuotePostgres(written.Name))
		}
	} else {
		for i, part := range t.Name {
			p.writeIf(i > 0, ".")
			p.name(part)
		}
	}
	p.alias(t.Alias)
}

func (p *printer) alias(a ast.Alias) {
	if !a.Name.IsZero() {
		p.write(" ")
		p.name(a.Name)
		p.names(a.Columns)
	}
}

func (p *printer) join(j *ast.Join) {
	p.foreign = p.foreign || j.Kind == ast.UnionJoin
	parenthesized := !p.pretty || !j.Alias.Name.IsZero()
	p.writeIf(parenthesized, "(")
	p.table(j.Left, false)
	p.clause(5, reader.Either(j.Natural, "NATURAL ", "")+
		[...]string{ast.LeftJoin: "LEFT ", ast.RightJoin: "RIGHT ", ast.FullJoin: "FULL ", ast.CrossJoin: "CROSS ", ast.UnionJoin: ""}[j.Kind]+"JOIN ")
	inner, nested := j.Right.(*ast.Join)
	nested = nested && p.pretty && inner.Alias.Name.IsZero()
	p.writeIf(nested, "(")
	p.table(j.Right, j.Apply)
	p.writeIf(nested, ")")
	switch {
	case j.Using != nil:
		p.write(" USING ")
		p.names(j.Using)
		p.writeIf(!j.UsingAlias.IsZero(), " AS "+render.QuotePostgres(j.UsingAlias.Name))
	case j.On != nil:
		p.write(" ON ")
		p.enclosed(func() { p.expr(j.On) })
	case j.Kind != ast.CrossJoin && !j.Natural:
		p.write(" ON TRUE")
	}
	p.writeIf(parenthesized, ")")
	p.alias(j.Alias)
}
