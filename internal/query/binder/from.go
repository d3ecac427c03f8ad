package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// fromList binds a FROM clause and puts its tables in sight.
func (b *binder) fromList(list []ast.TableExpr) plan.Node {
	if len(list) == 0 {
		return oneEmptyRow()
	}
	k := b.block
	node := b.tableExpr(list[0], false)
	for _, t := range list[1:] {
		left, start := len(k.from), b.clock
		right := b.tableExpr(t, false)
		node = &plan.Join{Left: node, Right: right, Lateral: readSince(k.from[:left], start) > 0}
	}
	k.visible = k.from
	return node
}

// tableExpr binds an entry of FROM and appends its relations to the block's.
// lateral lets a subquery read the relations before it, even if it is not marked so.
func (b *binder) tableExpr(t ast.TableExpr, lateral bool) (node plan.Node) {
	k, at := b.block, t.Offset()
	if _, isJoin := t.(*ast.Join); isJoin {
		k.joins++
	} else {
		k.tables++
	}
	if k.tables > maxTables || k.joins >= maxTables {
		b.fail(at, sqlerr.StatementTooComplex, "a FROM clause can join at most %d tables", maxTables)
	}
	b.descend(at)
	k.visible, k.clause = nil, clause{name: "FROM"}
	start := b.clock
	switch t := t.(type) {
	case *ast.TableRef:
		node = b.tableRef(t)
	case *ast.DerivedTable:
		if lateral || t.Lateral {
			k.visible = k.from
		}
		r := b.query(withLock(t.Query, k.locking.clauseFor(t.Alias.Name)))
		node = r.node
		b.add(b.rename(derivedRelation(ast.Ident{}, r.columns), t.Alias))
	case *ast.TableFunc:
		node = b.tableFunction(t)
	case *ast.Join:
		node = b.join(t, lateral)
	case *ast.Pivot:
		node = b.pivot(t, lateral)
	case *ast.Unpivot:
		node = b.unpivot(t, lateral)
	}
	if k.locking != nil {
		b.noteLateral(t, lateral, node, start)
	}
	b.depth--
	return node
}

func (b *binder) tableRef(ref *ast.TableRef) plan.Node {
	name, at := ref.Name.Object(), ref.Offset()
	if t, barrier := b.ctes.find(name); t != nil && len(ref.Name) == 1 {
		r := b.readCommonTable(t, barrier, at)
		b.add(b.rename(derivedRelation(name, r.columns), ref.Alias))
		return r.node
	}
	f := b.find(catalog.Relations, ref.Name)
	if f.object == nil {
		return b.systemScan(ref)
	}
	if sequence, ok := f.object.(*catalog.Sequence); ok {
		return b.sequenceScan(sequence, ref)
	}
	b.require(&b.origin.rights, f.object, catalog.AnyColumn, at, catalog.Select)
	if lock := b.block.locking.clauseFor(cmp.Or(ref.Alias.Name, name)); lock != nil {
		return b.lockedTable(f, ref, lock)
	}
	return b.readStored(f, ref, nil)
}

// readStored reads a table or a view. A lock clause is passed to the view's query.
func (b *binder) readStored(f resolvedName, ref *ast.TableRef, lock *ast.LockClause) (node plan.Node) {
	rel := b.storedRelation(f, ref.Name.Object())
	if view, ok := f.object.(*catalog.View); ok {
		node = b.expandView(view, rel, lock, ref.Offset())
	} else {
		node = b.scan(rel)
	}
	b.add(b.rename(rel, ref.Alias))
	return node
}

// expandView binds the query of a view, with its owner's rights, as the source of rel's columns.
func (b *binder) expandView(view *catalog.View, rel *relation, lock *ast.LockClause, at int) plan.Node {
	var r result
	b.rebind(b.storedScope(&view.Query, view.Owner, at), func() { r = b.query(withLock(b.parseQuery(&view.Query), lock)) })
	b.checkViewWidth(view, len(r.columns), at)
	for i := range rel.columns {
		rel.columns[i].slot = r.columns[rel.columns[i].position].slot
	}
	return b.securityBarrier(r.node, rel)
}

func (b *binder) checkViewWidth(view *catalog.View, width, at int) {
	if width < len(view.Columns) {
		b.fail(at, sqlerr.InvalidObjectDefinition, "the query of view %q no longer has all its columns", view.Name)
	}
}

// hidesRows reports whether the view behind rel may see rows that must be kept from
// the user of the statement, or from the owner of the view that names it.
func (b *binder) hidesRows(rel *relation) bool {
	return rel.requiredRights != nil || !b.userText.rights.Owns(rel.object)
}

// securityBarrier keeps the conditions of a query from seeing the rows that a view hides.
func (b *binder) securityBarrier(node plan.Node, view *relation) plan.Node {
	v, ok := view.object.(*catalog.View)
	if ok && v.Dialect.Has(dialect.BarrierOnRequest) && !slices.Contains(v.Options, "security_barrier=true") {
		return node
	}
	if b.hidesRows(view) {
		return &plan.Barrier{Input: node}
	}
	return node
}

func (b *binder) systemTable(name ast.Name) *catalog.SystemTable {
	if b.env.SystemTable == nil {
		return nil
	}
	t := b.env.SystemTable(name.Schema().Word(), name.Object().Word())
	if t != nil && len(name) == 1 && t.Schema != "pg_catalog" && b.follows(dialect.StrictSearchPath) {
		return nil
	}
	return t
}

func (b *binder) unknownTable(name ast.Name) {
	if schema := name.Schema(); b.follows(dialect.StrictSearchPath) && (schema.IsZero() || schema.Key == "pg_catalog") && dialect.IsPostgresTable(name.Object().Name) {
		b.unsupported(name.Offset(), "the system table %s", name.Object().Name)
	}
	err := b.notFound(catalog.Relations, "table", name)
	for s := b.ctes; s != nil && len(name) == 1 && err.Hint == ""; s = s.parent {
		if s.defining.Key == name[0].Key {
			err.Hint = "a WITH query can name itself only under WITH RECURSIVE"
		}
		sqlerr.Suggest(err, name[0].Name, func(yield func(string) bool) {
			for _, t := range s.tables {
				if !yield(t.Name.Name) {
					return
				}
			}
		})
	}
	b.raise(name.Offset(), err)
}
