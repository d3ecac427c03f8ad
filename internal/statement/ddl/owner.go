package ddl

import (
	"fmt"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// alterOwner carries out OWNER TO. The user must have the new owner's rights, since views and routines run with them.
func (s *Statement) alterOwner(o catalog.Object, to ast.RoleSpec) error {
	owner, err := s.findOwner(to)
	if err != nil || owner == o.Head().Owner {
		return err
	}
	if err := s.requireUnowned(o); err != nil {
		return err
	}
	return s.setOwner(o, owner)
}

func (s *Statement) findOwner(spec ast.RoleSpec) (catalog.ID, error) {
	role, err := s.FindRole(spec)
	switch {
	case err != nil:
		return catalog.NoID, err
	case role.Head().ID == catalog.Public:
		return catalog.NoID, sqlerr.At(spec.Offset(), sqlerr.UndefinedObject, "PUBLIC cannot own an object")
	}
	return role.Head().ID, s.requireRole(role.Head().ID)
}

func (s *Statement) requireRole(role catalog.ID) error {
	if s.Rights().Has(role) {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "must be member of role %q", s.Schema().NameOf(role))
}

// setOwner changes the owner of an object. It fails if a restraint would be left to an owner without the privileges for it.
func (s *Statement) setOwner(o catalog.Object, owner catalog.ID) error {
	before := s.Schema()
	if err := s.requireRole(owner); err != nil {
		return err
	}
	if err := s.transferOwnership(o, owner); err != nil {
		return err
	}
	for r := range s.Schema().Undermined(before) {
		err := sqlerr.New(sqlerr.DependentObjectsExist, "cannot change the owner of %s", describe(o))
		err.Detail = fmt.Sprintf("%q would lack the privileges that %s needs", s.Schema().NameOf(r.Object.Head().Owner), describe(r.Object))
		return sqlerr.Hinted(err, "drop that, or first give it to a user who will have them")
	}
	return nil
}

// transferOwnership gives an object to another owner, with the grants that the old owner made,
// and a table's sequences and own triggers.
func (s *Statement) transferOwnership(o catalog.Object, owner catalog.ID) error {
	changed := o.Copy()
	h := changed.Head()
	for i := range h.Grants {
		if h.Grants[i].Grantor == h.Owner {
			h.Grants[i].Grantor = owner
		}
	}
	h.Owner = owner
	if err := s.Put(changed); err != nil {
		return err
	}
	for _, sequence := range s.ownedSequences(h.ID) {
		if err := s.transferOwnership(sequence, owner); err != nil {
			return err
		}
	}
	for _, trigger := range s.Schema().TriggersOn(h.ID) {
		if !trigger.Guest {
			if err := s.transferOwnership(trigger, owner); err != nil {
				return err
			}
		}
	}
	return nil
}
