package auth

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// cascadeScope says what a REVOKE or DROP may remove besides what it names: dependent grants, and
// constraints that need the privileges. It is an error if anything else would have to go.
type cascadeScope struct{ grants, constraints bool }

// cascadeAll removes what depended on a lost membership in a role, which may be a grant on any object.
func (s statement) cascadeAll(before *catalog.Snapshot, allowed cascadeScope) error {
	var delegated []catalog.Object
	for o := range s.Schema().All() {
		if slices.ContainsFunc(o.Head().Grants, func(g catalog.Grant) bool { return g.Grantor != o.Head().Owner }) {
			delegated = append(delegated, o)
		}
	}
	if err := s.cascadeToGrants(delegated, allowed); err != nil {
		return err
	}
	return s.cascadeToConstraints(before, allowed)
}

// cascadeToGrants removes the grants on the objects that no longer lead back to an owner.
func (s statement) cascadeToGrants(objects []catalog.Object, allowed cascadeScope) error {
	supported := withSupportedGrants(s.Schema(), objects)
	for _, o := range objects {
		kept := supported.Get(o.Head().ID).Head().Grants
		abandoned := func(g catalog.Grant) bool { return !slices.Contains(kept, g) }
		if i := slices.IndexFunc(o.Head().Grants, abandoned); i >= 0 && !allowed.grants {
			g := o.Head().Grants[i]
			err := sqlerr.New(sqlerr.DependentObjectsExist, "dependent privileges exist")
			if s.Rights().Owns(o) {
				err.Detail = fmt.Sprintf("%q would lose %s on %s", s.Schema().NameOf(g.Grantee), g.Privilege, describe(o))
			}
			return sqlerr.Hinted(err, "use CASCADE to revoke them too")
		}
		if err := s.removeGrants(o, abandoned); err != nil {
			return err
		}
	}
	return nil
}

// withSupportedGrants strips the objects of their grants, and then puts back those that
// their grantors could make, until no more can be. Grants in a cycle never come back.
func withSupportedGrants(schema *catalog.Snapshot, objects []catalog.Object) *catalog.Snapshot {
	pending := make([][]catalog.Grant, len(objects))
	for i, o := range objects {
		bare := o.Copy()
		pending[i], bare.Head().Grants = bare.Head().Grants, nil
		schema = schema.Put(bare)
	}
	for grew := true; grew; {
		grew = false
		for i, o := range objects {
			o = schema.Get(o.Head().ID).Copy()
			h, waiting := o.Head(), len(pending[i])
			pending[i] = slices.DeleteFunc(pending[i], func(g catalog.Grant) bool {
				supported := schema.Get(g.Grantor) != nil && mayGrant(schema.RightsOf(g.Grantor), o, g.Privilege, g.Column)
				if supported {
					h.Grants = append(h.Grants, g)
				}
				return supported
			})
			if len(pending[i]) < waiting {
				schema, grew = schema.Put(o), true
			}
		}
	}
	return schema
}

// cascadeToConstraints drops the restraints whose owners have just lost the privileges for them.
// Kept, they would go on telling what a table holds, or hindering its writers.
func (s statement) cascadeToConstraints(before *catalog.Snapshot, allowed cascadeScope) (err error) {
	after := s.Schema()
	for r := range after.Undermined(before) {
		switch o := s.Schema().Get(r.Object.Head().ID); {
		case o == nil: // it went with an earlier one
		case !allowed.constraints:
			refusal := sqlerr.New(sqlerr.DependentObjectsExist, "a constraint, trigger or materialized view depends on the privileges")
			refusal.Detail = fmt.Sprintf("%s of %q needs them", describe(o), after.NameOf(o.Head().Owner))
			err = sqlerr.Hinted(refusal, "use CASCADE to drop it too")
		case r.Check == nil:
			err = s.DropObjects([]catalog.Object{o}, true)
		default:
			changed := o.Copy().(*catalog.Table)
			changed.Checks = slices.DeleteFunc(changed.Checks, func(c *catalog.Check) bool { return c == r.Check })
			if err = s.StopWriters(changed); err == nil {
				err = s.Put(changed)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
