package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (b *binder) systemScan(ref *ast.TableRef) plan.Node {
	t := b.systemTable(ref.Name)
	if t == nil {
		b.unknownTable(ref.Name)
	}
	columns, defined := b.systemColumns(t), systable.Definition(t)
	rel := derivedRelation(ref.Name.Object(), b.knownSystemColumns(t, columns))
	rel.systemOID = defined.OID
	b.add(b.rename(rel, ref.Alias))
	return &plan.SystemScan{Table: t, Columns: slotsOf(columns), Author: b.origin.definer, Keys: defined.Keys}
}

// tableOID binds the pseudo-column tableoid of a stored table or of a table of PostgreSQL's catalog, or returns nil.
func (b *binder) tableOID(name ast.Name) (*column, *block) {
	has := func(rel *relation) bool {
		return rel != nil && (rel.table != nil && !rel.own && (rel.scan != nil || !rel.nullExtended) || rel.systemOID != 0)
	}
	var rel *relation
	home := b.block
	if len(name) > 1 {
		rel, home = b.relationNamed(name.Qualifier())
	}
	for i := 0; len(name) == 1 && i < len(home.visible); i++ {
		if e := home.visible[i]; has(e.relation) && rel != nil {
			b.fail(name.Offset(), sqlerr.AmbiguousColumn, "column reference %q is ambiguous", name.Object().Name)
		} else if has(e.relation) {
			rel = e.relation
		}
	}
	if !has(rel) {
		return nil, nil
	}
	return &column{name: "tableoid", key: "tableoid", rel: rel, id: catalog.AnyColumn, compute: func() plan.Expr {
		of := rel.systemOID
		if of == 0 {
			of = oid.Of(rel.table.ID)
		}
		constant := &plan.Const{Value: value.NewInt(int64(of)), T: value.SystemType(value.SpelledOID)}
		if !rel.nullExtended {
			return constant
		}
		marker := rel.columns[0].slot // which is never NULL in PostgreSQL's catalog
		if rel.scan != nil {
			marker = b.rowID(rel)
		}
		present := &plan.IsNull{Operand: b.read(&column{rel: rel, slot: marker, id: catalog.AnyColumn}, name.Offset()), Negated: true}
		return &plan.Case{Whens: []plan.When{{Condition: present, Result: constant}}, Else: &plan.Const{T: constant.T}, T: constant.T}
	}}, home
}

// sequenceScan reads a sequence as a table of one row.
func (b *binder) sequenceScan(sequence *catalog.Sequence, ref *ast.TableRef) plan.Node {
	b.require(&b.origin.rights, sequence, 0, ref.Offset(), catalog.Select)
	t := &catalog.SystemTable{Name: sequence.Name, Columns: pgcatalog.SequenceColumns()}
	columns := b.systemColumns(t)
	b.add(b.rename(derivedRelation(ref.Name.Object(), columns), ref.Alias))
	return &plan.SystemScan{Table: t, Columns: slotsOf(columns), Sequence: sequence}
}

func (b *binder) systemColumns(t *catalog.SystemTable) []output {
	columns := make([]output, len(t.Columns))
	for i, c := range t.Columns {
		columns[i] = output{name: c.Name, slot: b.newSlot(c.Name, c.Type, !c.NotNull)}
	}
	return columns
}
