package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// constraintName is a constraint of a table, or with no name an assertion.
type constraintName struct {
	object catalog.ID
	folded string
}

// findConstraints returns all the constraints of that name in the first schema that has any: tables may share one.
func findConstraints(schema *catalog.Snapshot, path catalog.Path, name ast.Name) map[constraintName]catalog.Timing {
	found, key := make(map[constraintName]catalog.Timing), name.Object().Key
	var qualifier []string
	for _, part := range name[:len(name)-1] {
		qualifier = append(qualifier, part.Key)
	}
	for id := range schema.Searched(path, qualifier) {
		if a, ok := schema.Find(id, catalog.Assertions, key).(*catalog.Assertion); ok {
			found[constraintName{object: a.ID}] = a.Timing
		}
		for o := range schema.Children(id, catalog.Relations) {
			t, ok := o.(*catalog.Table)
			if !ok {
				continue
			}
			consider := func(name string, timing catalog.Timing) {
				if ast.Fold(name) == key {
					found[constraintName{t.ID, key}] = timing
				}
			}
			for _, index := range t.Indexes {
				if index.Origin == catalog.PrimaryKey || index.Origin == catalog.UniqueConstraint {
					consider(index.Name, index.Timing)
				}
			}
			for _, k := range t.Checks {
				consider(k.Name, k.Timing)
			}
			for _, k := range t.ForeignKeys {
				consider(k.Name, k.Timing)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}
