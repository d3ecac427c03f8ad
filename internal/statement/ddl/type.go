package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (s *Statement) createType(node *ast.CreateType) error {
	if node.Base == nil {
		t, err := s.newType(node.Name, value.TypeOf(value.Enum), value.EnumClass)
		if err == nil {
			t.Type.User.Labels, err = value.EnumLabels(node.Labels)
		}
		if err != nil {
			return err
		}
		return s.Put(t)
	}
	base, err := s.resolvePlainType(node.Base, nil)
	if err != nil {
		return err
	}
	if isDomain(base) {
		return sqlerr.At(node.Base.Offset(), sqlerr.FeatureNotSupported, "a distinct type over a domain is not supported")
	}
	t, err := s.newType(node.Name, base, value.DistinctClass)
	if err != nil {
		return err
	}
	return s.Put(t)
}

func (s *Statement) newType(name ast.Name, base value.Type, class value.UserClass) (*catalog.Type, error) {
	if base.Kind == value.Array || base.IsDistinct() {
		return nil, sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "a type over an array or a distinct type is not supported")
	}
	header, err := s.Declare(catalog.Types, name)
	if err != nil {
		return nil, err
	}
	t := &catalog.Type{Header: header, Type: base}
	t.Type.User = &value.UserType{ID: uint64(header.ID), Name: header.Name, Class: class}
	if base.User != nil {
		t.Base = catalog.ID(base.User.ID)
		if err := s.Editor.Hold(s.Context, t.Base); err != nil {
			return nil, err
		}
		beneath := s.Schema().Get(t.Base).(*catalog.Type)
		if s.depthOf(beneath) >= maxDomainDepth {
			return nil, sqlerr.At(name.Offset(), sqlerr.StatementTooComplex, "domains are nested more than %d levels deep", maxDomainDepth)
		}
		t.Default = beneath.Default
		inherit(t, beneath)
	}
	return t, nil
}

const maxDomainDepth = 256

func (s *Statement) depthOf(t *catalog.Type) (depth int) {
	for ; t != nil; depth++ {
		t, _ = s.Schema().Get(t.Base).(*catalog.Type)
	}
	return depth
}

// inherit gives t, a private copy, the labels and constraints that the type beneath it now has.
func inherit(t, beneath *catalog.Type) {
	t.Type.User = new(*t.Type.User)
	t.Type.User.Base = beneath.Type.Base().User
	t.NotNull = t.OwnNotNull || beneath.NotNull
	own := slices.DeleteFunc(t.Checks, func(c *catalog.Check) bool { return c.Inherited })
	t.Checks = nil
	for _, check := range beneath.Checks {
		inherited := *check
		inherited.Inherited = true
		t.Checks = append(t.Checks, &inherited)
	}
	t.Checks = append(t.Checks, own...)
}

func (s *Statement) alterType(t *catalog.Type, action ast.AlterAction) error {
	switch action.(type) {
	case *ast.AddEnumValue, *ast.RenameEnumValue:
		if t.Type.User.Class != value.EnumClass {
			return sqlerr.At(action.Offset(), sqlerr.WrongObjectType, "%q is not an enum", t.Name)
		}
		return s.alterEnum(t.Copy().(*catalog.Type), action)
	}
	return s.alterDomain(t.Copy().(*catalog.Type), action)
}

// putType saves a type, and every definition that embeds it.
func (s *Statement) putType(t *catalog.Type) error {
	if err := s.Put(t); err != nil {
		return err
	}
	for _, o := range slices.Collect(s.Schema().Dependents(t.ID)) {
		if o = s.Schema().Get(o.Head().ID); o == nil {
			continue
		}
		o = o.Copy()
		var err error
		if derived, ok := o.(*catalog.Type); ok && derived.Base == t.ID {
			inherit(derived, t)
			err = s.putType(derived)
		} else if embed(o, t.Type.User) {
			err = s.Put(o)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// embed replaces the older versions of a type in o, a private copy, and reports whether it had any.
func embed(o catalog.Object, u *value.UserType) (found bool) {
	update := func(c *catalog.Column) {
		if old := c.Type.User; old != nil && old.ID == u.ID && old != u {
			c.Type.User, found = u, true
		}
	}
	updateAll := func(columns []catalog.Column) {
		for i := range columns {
			update(&columns[i])
		}
	}
	switch o := o.(type) {
	case *catalog.Table:
		updateAll(o.Columns)
	case *catalog.View:
		updateAll(o.Columns)
	case *catalog.Event:
		updateAll(o.Params)
	case *catalog.Routine:
		updateAll(o.Returns)
		for i := range o.Params {
			update(&o.Params[i].Column)
		}
	}
	return found
}
