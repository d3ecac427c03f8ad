package write

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// modes is what SET CONSTRAINTS has said. named is only appended to, and its later entries win.
type modes struct {
	all   mode
	named []namedMode
}

type mode uint8

const (
	asDeclared mode = iota
	immediate
	deferred
)

type namedMode struct {
	constraint
	mode mode
}

// constraint is an assertion, or a constraint of a table. Those have no ids, so one is known again by its name and its shape.
type constraint struct {
	object catalog.ID
	name   string // folded; empty for an assertion
	shape  string
	timing catalog.Timing
}

func constraintsOf(o catalog.Object) (all []constraint) {
	t, ok := o.(*catalog.Table)
	if !ok {
		return []constraint{{object: o.Head().ID, timing: o.(*catalog.Assertion).Timing}}
	}
	for _, index := range t.Indexes {
		if index.Origin == catalog.PrimaryKey || index.Origin == catalog.UniqueConstraint {
			all = append(all, constraint{t.ID, index.Name, fmt.Sprint("unique", index.Keys), index.Timing})
		}
	}
	for _, k := range t.Checks {
		all = append(all, constraint{t.ID, k.Name, "check " + k.Condition.Text, k.Timing})
	}
	for _, k := range t.ForeignKeys {
		all = append(all, constraint{t.ID, k.Name, fmt.Sprint("foreign", k.Columns, k.Parent, k.ParentColumns), k.Timing})
	}
	return all
}

// Defers reports whether a constraint of a table, or with no name an assertion, now waits for the commit.
func (m *modes) Defers(o catalog.Object, name string, timing catalog.Timing) bool {
	if timing == catalog.NotDeferrable {
		return false
	}
	set := m.all
	if m.named != nil {
		present := constraintsOf(o)
		this := present[slices.IndexFunc(present, func(c constraint) bool { return c.name == name && c.timing == timing })]
		for _, entry := range m.named {
			renamed := entry.object == this.object && entry.shape == this.shape && !slices.Contains(present, entry.constraint)
			if entry.constraint == this || renamed {
				set = entry.mode
			}
		}
	}
	return set == deferred || set == asDeclared && timing == catalog.InitiallyDeferred
}

func (m *modes) set(stmt *ast.SetConstraints, schema *catalog.Snapshot, path catalog.Path) error {
	to := immediate
	if stmt.Deferred {
		to = deferred
	}
	if len(stmt.Names) == 0 {
		*m = modes{all: to}
	}
	for _, name := range stmt.Names {
		found := findConstraints(schema, path, name)
		if found == nil {
			return sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "constraint %q does not exist", name.Object().Name)
		}
		for _, c := range found {
			if c.timing == catalog.NotDeferrable && stmt.Deferred {
				return sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "constraint %q is not deferrable", name.Object().Name)
			}
			m.named = append(m.named, namedMode{c, to})
		}
	}
	return nil
}

// findConstraints returns all the constraints of that name in the first schema that has any: tables may share one.
func findConstraints(schema *catalog.Snapshot, path catalog.Path, name ast.Name) (found []constraint) {
	var qualifier []string
	for _, part := range name.Qualifier() {
		qualifier = append(qualifier, part.Name)
	}
	for id := range schema.Searched(path, qualifier) {
		if a := schema.Named(id, catalog.Assertions, name.Object()); a != nil {
			found = constraintsOf(a)
		}
		for o := range schema.Children(id, catalog.Relations) {
			if _, ok := o.(*catalog.Table); ok {
				found = append(found, filter(constraintsOf(o), func(c constraint) bool { return name.Object().Means(c.name) })...)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}
