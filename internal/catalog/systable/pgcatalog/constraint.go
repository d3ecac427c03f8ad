package pgcatalog

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func constraintTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_constraint", OID: constraintCatalog, Fill: fillConstraint, Columns: `oid:oid* conname:name connamespace:oid
			contype:char condeferrable:bool condeferred:bool convalidated:bool conrelid:oid*? contypid:oid*? conindid:oid*? conparentid:oid
			confrelid:oid*? confupdtype:char confdeltype:char confmatchtype:char conislocal:bool=t coninhcount:int connoinherit:bool
			conkey:smallint[] confkey:smallint[] conpfeqop:oid[] conppeqop:oid[] conffeqop:oid[] confdelsetcols:smallint[] conexclop:oid[]
			conbin:pg_node_tree`},
	}
}

// constraints lists those of a table or a domain. It leaves out the ones whose definition the reader may not see.
func constraints(r *reader.Reader, o catalog.Object) (all []reader.Constraint) {
	switch o := o.(type) {
	case *catalog.Table:
		return slices.DeleteFunc(r.Constraints(o), func(c reader.Constraint) bool {
			return !r.Rights.Owns(o) && (c.Check != nil || c.Foreign != nil && !r.SeesColumns(r.Schema.Table(c.Foreign.Parent), c.Foreign.ParentColumns))
		})
	case *catalog.Type:
		for _, check := range o.Checks {
			if !check.Inherited && r.Rights.Owns(o) {
				all = append(all, reader.Constraint{Name: check.Name, Kind: "CHECK", Comment: check.Comment, Check: check})
			}
		}
	}
	return all
}

func constraintOID(r *reader.Reader, holder catalog.Object, c reader.Constraint) oid.OID {
	if c.Index != nil {
		return oid.FacetOf(c.Index.ID, oid.Constraint)
	}
	return r.Host.Directory().OfPart(oid.Part{Owner: holder.Head().ID, Name: c.Name})
}

// findConstraint returns the constraint of an OID and what it belongs to, which is nil if there is none.
func findConstraint(r *reader.Reader, o oid.OID) (catalog.Object, reader.Constraint) {
	found := holder(r, o)
	for _, c := range constraints(r, found) {
		if constraintOID(r, found, c) == o {
			return found, c
		}
	}
	return nil, reader.Constraint{}
}

var actionLetters = [...]string{catalog.NoAction: "a", catalog.Restrict: "r", catalog.Cascade: "c", catalog.SetNull: "n", catalog.SetDefault: "d"}

func fillConstraint(r *reader.Reader) {
	r.IncludeDependents("confrelid")
	r.IncludeDependents("conindid")
	for _, t := range r.Tables() {
		for _, c := range constraints(r, t) {
			w := addConstraint(r, t, c).OID("conrelid", oid.Of(t.ID)).Bool("connoinherit", c.Check == nil)
			if len(c.Columns) > 0 {
				w.Set("conkey", places(t, c.Columns))
			}
			if c.Index != nil {
				w.OID("conindid", oid.Of(c.Index.ID))
			} else if key := c.Foreign; key != nil {
				parent := r.Schema.Table(key.Parent)
				w.OID("conindid", referencedIndex(parent, key)).OID("confrelid", oid.Of(parent.ID)).Set("confkey", places(parent, key.ParentColumns)).
					Text("confupdtype", actionLetters[key.OnUpdate]).Text("confdeltype", actionLetters[key.OnDelete]).
					Text("confmatchtype", reader.Either(key.MatchFull, "f", "s")).Bool("convalidated", !key.NotValid)
			}
		}
	}
	for _, t := range userTypes(r) {
		for _, c := range constraints(r, t) {
			addConstraint(r, t, c).OID("contypid", oid.Of(t.ID))
		}
	}
}

func referencedIndex(parent *catalog.Table, key *catalog.ForeignKey) oid.OID {
	if index := parent.IndexOn(key.ParentColumns, true); index != nil {
		return oid.Of(index.ID)
	}
	return 0
}

func addConstraint(r *reader.Reader, holder catalog.Object, c reader.Constraint) reader.Row {
	o := constraintOID(r, holder, c)
	w := r.Add().OID("oid", o).Text("conname", c.Name).OID("connamespace", oid.Of(holder.Head().Parent)).Text("contype", strings.ToLower(c.Kind[:1])).
		Bool("condeferrable", c.Timing != catalog.NotDeferrable).Bool("condeferred", c.Timing == catalog.InitiallyDeferred).
		Bool("convalidated", c.Check == nil || !c.Check.NotValid).Text("confupdtype", " ").Text("confdeltype", " ").Text("confmatchtype", " ")
	if c.Check != nil {
		w.Text("conbin", nodeTree(checkNode, o))
	}
	return w
}
