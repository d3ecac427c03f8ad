package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// rowProperties are the pseudo-columns of a stored table. Each gives its slot in the scan of a relation.
var rowProperties = map[string]func(*binder, *relation) plan.Slot{"rowid": (*binder).rowID, "rowver": (*binder).rowVersion}

// AddPseudoColumnAlias is for tests of how later built-ins yield. It adds a pseudo-column that
// stands for an existing one, unless there is one of that name. No statement may be running.
func AddPseudoColumnAlias(name, existing string) {
	if rowProperties[name] == nil {
		rowProperties[name] = rowProperties[existing]
	}
}

// pseudoColumn resolves ROWID, ROWVER, TABLEOID, ROWNUM, LEVEL and CONNECT_BY_ISLEAF. It is tried only
// for a name that no column or variable in sight has.
func (b *binder) pseudoColumn(name ast.Name) (*column, *block) {
	key, k := name.Object().Key, b.block
	switch {
	case b.refusesOwn(dialect.StrictSyntax) && slices.Contains([]string{"rowid", "rowver", "rownum"}, key):
	case rowProperties[key] != nil:
		return b.rowProperty(name)
	case key == "tableoid":
		return b.tableOID(name)
	case len(name) > 1:
	case key == "rownum":
		if !k.clause.has(rowNumbers) {
			b.fail(name.Offset(), sqlerr.FeatureNotSupported, "ROWNUM is not allowed in %s", k.clause.name)
		}
		if k.rowNumber == nil {
			k.rowNumber = b.computedPseudoColumn(key, bigintType)
		}
		return k.rowNumber, k
	case key == "level" || key == "connect_by_isleaf":
		for ; k != nil; k = k.parent {
			if h := k.hierarchy; h != nil {
				return b.hierarchyColumn(h, name[0]), k
			}
		}
	}
	return nil, nil
}

// computedPseudoColumn returns a column such as ROWNUM or LEVEL, which belongs to no table and is never NULL.
func (b *binder) computedPseudoColumn(name string, t value.Type) *column {
	return &column{name: name, key: name, rel: &relation{}, slot: b.newSlot(name, t, false)}
}

// rowProperty resolves ROWID or ROWVER.
func (b *binder) rowProperty(name ast.Name) (*column, *block) {
	var rel *relation
	home, property := b.block, name.Object()
	if len(name) > 1 {
		rel, home = b.relationNamed(name.Qualifier())
	} else {
		for _, e := range home.visible {
			if e.scan != nil && rel != nil {
				b.raise(name.Offset(), sqlerr.Hinted(
					sqlerr.New(sqlerr.AmbiguousColumn, "column reference %q is ambiguous", property.Name), "qualify it with a table"))
			} else if e.scan != nil {
				rel = e.relation
			}
		}
	}
	if rel == nil || rel.scan == nil || rel.own {
		return nil, nil
	}
	return &column{name: property.Key, key: property.Key, rel: rel, id: catalog.AnyColumn, slot: rowProperties[property.Key](b, rel)}, home
}

func (b *binder) rowVersion(rel *relation) plan.Slot {
	if rel.scan.RowVersion == plan.NoSlot {
		rel.scan.RowVersion = b.newSlot("rowver", bigintType, false)
	}
	return rel.scan.RowVersion
}
