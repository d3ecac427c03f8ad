package auth

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// findObjects resolves what follows ON.
func (s statement) findObjects(node *ast.Grant) (all []catalog.Object, err error) {
	for _, name := range node.Objects {
		if !node.AllInSchema {
			o, err := s.findObject(node, name)
			if err != nil {
				return nil, err
			}
			all = append(all, o)
			continue
		}
		schema, err := s.Find(ast.ObjectSchema, name, nil)
		if err != nil {
			return nil, err
		}
		space := catalog.Routines
		if node.Kind == ast.ObjectTable || node.Kind == ast.ObjectSequence {
			space = catalog.Relations
		}
		for o := range s.Schema().Children(schema.Head().ID, space) {
			if node.Kind == ast.ObjectUnspecified || isKind(o, node.Kind) {
				all = append(all, o)
			}
		}
	}
	return all, nil
}

func (s statement) findObject(node *ast.Grant, name ast.Name) (catalog.Object, error) {
	switch node.Kind {
	case ast.ObjectUnspecified:
		return s.findAnyKind(node.Privileges, name)
	case ast.ObjectIndex, ast.ObjectTrigger, ast.ObjectAssertion, ast.ObjectUser, ast.ObjectRole, ast.ObjectColumn, ast.ObjectConstraint:
		return nil, sqlerr.At(name.Offset(), sqlerr.InvalidGrantOperation, "there are no privileges on %s %q", node.Kind, name)
	}
	o, err := s.Find(node.Kind, name, nil)
	if err == nil && !isKind(o, node.Kind) && node.Kind != ast.ObjectTable && node.Kind != ast.ObjectDomain {
		return nil, sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%s is not a %s", describe(o), node.Kind)
	}
	return o, err
}

// findAnyKind takes a routine for EXECUTE, and otherwise prefers a relation to an event, and that to a routine.
func (s statement) findAnyKind(privileges []ast.Privilege, name ast.Name) (catalog.Object, error) {
	kinds := []ast.ObjectKind{ast.ObjectTable, ast.ObjectEvent, ast.ObjectProcedure}
	if slices.ContainsFunc(privileges, func(p ast.Privilege) bool { return p.Kind == ast.PrivilegeExecute }) {
		slices.Reverse(kinds)
	}
	for _, kind := range kinds {
		if o, err := s.Find(kind, name, nil); err == nil {
			return o, nil
		}
	}
	return s.Find(kinds[0], name, nil)
}

func isKind(o catalog.Object, kind ast.ObjectKind) bool {
	return o.Kind() == kind.String() || kind == ast.ObjectTable && isRelation(o)
}

func isRelation(o catalog.Object) bool {
	switch o.(type) {
	case *catalog.Table, *catalog.View:
		return true
	}
	return false
}
