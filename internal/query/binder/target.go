package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// target is one row of the table that a statement writes or locks, seen through the
// views that it names the table by. A view's columns are computed from the row's
// slots wherever they are read, so they follow the row when a lock refreshes it.
type target struct {
	base  *relation
	views []viewLayer // innermost first
	top   *relation   // what the statement names
}

type viewLayer struct {
	view  *catalog.View
	rel   *relation
	where ast.Expr
	at    nameScope // in the view's query, with the relation below it in sight
}

// findTarget resolves the table or view that a write names.
func (b *binder) findTarget(ref *ast.TableRef, verb string) resolvedName {
	f := b.find(catalog.Relations, ref.Name)
	if f.object == nil && b.systemTable(ref.Name) != nil {
		b.fail(ref.Offset(), sqlerr.InsufficientPrivilege, "permission denied: cannot %s system table %q", verb, ref.Name)
	} else if f.object == nil {
		b.raise(ref.Offset(), b.notFound(catalog.Relations, "table", ref.Name))
	}
	return f
}

// openTarget returns a row of the table behind f: one that is scanned, or else one that the write supplies.
func (b *binder) openTarget(f resolvedName, ref *ast.TableRef, verb string, scanned bool) *target {
	at := ref.Offset()
	view, isView := f.object.(*catalog.View)
	if t, isTable := f.object.(*catalog.Table); !isView && (!isTable || t.Query != nil) {
		b.fail(at, sqlerr.WrongObjectType, "cannot %s %s %q", verb, f.object.Kind(), f.object.Head().Name)
	}
	rel := b.storedRelation(f, ref.Name.Object())
	var t *target
	switch {
	case isView:
		b.rebind(b.storedScope(&view.Query, view.Owner, at), func() { t = b.openView(view, rel, verb, scanned) })
	case scanned:
		t = &target{base: rel}
		b.scan(rel).ForWrite = true
	default:
		t = &target{base: rel}
		rel.slots = make([]plan.Slot, len(rel.table.Columns))
		b.noteTable(rel.table)
	}
	t.top = b.rename(rel, ref.Alias)
	return t
}

// openView opens what a view reads, and defines rel's columns over that.
func (b *binder) openView(view *catalog.View, rel *relation, verb string, scanned bool) *target {
	s, below, obstacle := b.updatableQuery(view)
	if obstacle != "" {
		err := sqlerr.New(sqlerr.NotInPrerequisiteState, "cannot %s view %q", verb, view.Name)
		err.Table, err.Detail = view.Name, "a view is not updatable if it "+obstacle
		b.raise(noPosition, err)
	}
	t := b.openTarget(below, s.From[0].(*ast.TableRef), verb, scanned)
	b.block.show(t.top)
	b.block.clause = clause{name: "an updatable view"}
	if scanned && t.views == nil {
		b.applyHints(s.Hints)
	}
	items, here, base := b.expand(s.Items).items, b.nameScope, t.base
	b.checkViewWidth(view, len(items), noPosition)
	rel.parts = b.block.from
	for i := range rel.columns {
		c := &rel.columns[i]
		it := items[c.position]
		if ref, ok := it.syntax.(*ast.ColumnRef); ok {
			it.column, _ = b.lookUp(ref.Name)
		}
		if c.source = it.column; c.source != nil {
			continue
		}
		c.compute = func() (e plan.Expr) {
			b.rebind(here, func() { e = b.typed(it.syntax) })
			if base.nullExtended && base.scan != nil {
				exists := &plan.IsNull{Operand: b.ref(b.rowID(base)), Negated: true}
				return b.choice([]plan.Expr{exists}, []plan.Expr{e}, "CASE", noPosition)
			}
			return e
		}
	}
	t.views = append(t.views, viewLayer{view, rel, s.Where, here})
	return t
}

// updatableQuery returns the SELECT of a view, in whose scope it is called, and the one
// relation that it reads; or else what keeps the view from being updatable.
func (b *binder) updatableQuery(view *catalog.View) (s *ast.Select, below resolvedName, obstacle string) {
	q := withoutParentheses(b.parseQuery(&view.Query))
	s, ok := q.Body.(*ast.Select)
	switch {
	case !ok:
		return nil, below, "has UNION, INTERSECT, EXCEPT or VALUES"
	case q.With != nil:
		return nil, below, "has WITH"
	case q.Limit != nil || q.Skip != nil:
		return nil, below, "has LIMIT or OFFSET"
	case s.Distinct:
		return nil, below, "has DISTINCT"
	case s.GroupBy != nil || s.Having != nil:
		return nil, below, "has GROUP BY or HAVING"
	case s.Hierarchy != nil:
		return nil, below, "has CONNECT BY"
	}
	if len(s.From) == 1 {
		if ref, ok := s.From[0].(*ast.TableRef); ok {
			below = b.find(catalog.Relations, ref.Name)
		}
	}
	if t, ok := below.object.(*catalog.Table); below.object == nil || ok && t.Query != nil {
		return nil, below, "does not select from a single table or view"
	}
	hasRowNumColumn := slices.ContainsFunc(below.pinned, func(c catalog.PinnedColumn) bool { return ast.Fold(c.Name) == "rownum" })
	inspect := func(e ast.Expr) bool {
		switch e := e.(type) {
		case *ast.FuncCall:
			if class, _ := b.classify(e); class != function.ScalarClass && class != function.Undefined {
				obstacle = "has aggregate, window or set-returning functions"
			}
		case *ast.ColumnRef:
			if e.Name[0].Key == "rownum" && !hasRowNumColumn {
				obstacle = "has ROWNUM"
			}
		}
		return true
	}
	for _, it := range s.Items {
		ast.Walk(it.Expr, inspect)
	}
	ast.Walk(s.Where, inspect)
	return s, below, obstacle
}

func (b *binder) isUpdatable(view *catalog.View, at int) (updatable bool) {
	b.rebind(b.storedScope(&view.Query, view.Owner, at), func() {
		_, below, obstacle := b.updatableQuery(view)
		inner, onView := below.object.(*catalog.View)
		updatable = obstacle == "" && (!onView || b.isUpdatable(inner, at))
	})
	return updatable
}

// viewCondition binds the WHERE clause of a view, or returns nil.
func (b *binder) viewCondition(layer viewLayer) (e plan.Expr) {
	if layer.where != nil {
		b.rebind(layer.at, func() { e = b.condition(layer.where, "WHERE") })
	}
	return e
}

func (b *binder) viewConditions(t *target) (all []plan.Expr) {
	for _, layer := range t.views {
		if e := b.viewCondition(layer); e != nil {
			all = append(all, e)
		}
	}
	return all
}

// rowsOf yields the rows of a scanned target that its views show.
func (b *binder) rowsOf(t *target) plan.Node {
	var node plan.Node = t.base.scan
	for _, layer := range t.views {
		if e := b.viewCondition(layer); e != nil {
			node = b.securityBarrier(filtered(node, e), layer.rel)
		}
	}
	return node
}

func (b *binder) planTarget(t *target, recheck []plan.Expr) plan.Target {
	return plan.Target{Table: t.base.table, RowID: b.rowID(t.base), Old: t.base.slots, Version: t.base.scan.RowVersion, Recheck: plan.Conjoin(recheck)}
}

// requireThrough requires a privilege on the table and on each view, of whoever names it.
func (b *binder) requireThrough(t *target, privilege catalog.Privilege, column catalog.ColumnID, at int) {
	for _, layer := range slices.Backward(t.views) {
		b.requireOn(layer.rel, privilege, column, at)
	}
	b.requireOn(t.base, privilege, column, at)
}

// writtenColumn returns the position in the table of a column that the statement gives a value to.
func (b *binder) writtenColumn(c *column, privilege catalog.Privilege, at int) int {
	for {
		if c.compute != nil {
			err := sqlerr.New(sqlerr.FeatureNotSupported, "cannot write to column %q of view %q", c.name, c.rel.object.Head().Name)
			err.Detail = "it is computed, not a column of the view's table"
			b.raise(at, err)
		}
		if b.requireOn(c.rel, privilege, c.id, at); c.used != nil {
			*c.used = true
		}
		if c.source == nil {
			return c.position
		}
		c = c.source
	}
}

func (b *binder) targetColumn(t *target, name ast.Ident) *column {
	c := b.columnOf(t.top, name, nil)
	if c == nil {
		err := noSuchColumn(name, []entry{{relation: t.top}})
		b.reword(err, "column %q of relation %q does not exist", name.Name, t.top.object.Head().Name)
		if name.Key == "rowid" || name.Key == "rowver" || name.Key == "rownum" {
			err = sqlerr.Hinted(sqlerr.Numbered(err, sqlerr.NumberPseudoColumn), "a pseudo-column cannot be written")
		}
		b.raise(name.Offset(), err)
	}
	return c
}
