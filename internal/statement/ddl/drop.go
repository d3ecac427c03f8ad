package ddl

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// A dropper removes objects, or parts of tables, after what depends on them.
type dropper struct {
	*Statement
	cascade bool
	// dropping holds the objects and columns that the statement drops, which therefore need no CASCADE.
	dropping map[catalog.Dependency]bool
	depth    int
	cascaded []string // describes what has gone only because of CASCADE, if anyone is to be told
}

func (s *Statement) newDropper(cascade bool) *dropper {
	return &dropper{Statement: s, cascade: cascade, dropping: make(map[catalog.Dependency]bool)}
}

func whole(o catalog.Object) catalog.Dependency { return catalog.Dependency{Object: o.Head().ID} }

func (s *Statement) drop(node *ast.Drop) error {
	if node.Kind == ast.ObjectExtension {
		return s.dropExtensions(node)
	}
	var objects []catalog.Object
	var names []ast.Ident
	for _, name := range node.Names {
		o, err := s.findKindAs(node.Kind.String(), node.Kind, name, node.Table) // DROP names the kind in every dialect
		if node.IfExists && isMissing(err) {
			s.Control.Notices.SkipMissing(err)
			continue
		}
		if err == nil && !s.ownsParent(o) {
			err = s.RequireOwner(o)
		}
		if err != nil {
			return err
		}
		objects, names = append(objects, o), append(names, name.Object())
	}
	if node.Kind != ast.ObjectIndex {
		return s.DropObjects(objects, node.Cascade || s.meansWholeDatabase(node.Database))
	}
	for i, t := range objects {
		p := s.newDropper(node.Cascade)
		if err := p.reportCascade(p.namedIndex(t.(*catalog.Table), names[i])); err != nil {
			return err
		}
	}
	return nil
}

// DropObjects drops objects with their storage. What depends on them goes too with
// cascade, and is otherwise an error. It checks no privilege.
func (s *Statement) DropObjects(objects []catalog.Object, cascade bool) error {
	p := s.newDropper(cascade)
	return p.reportCascade(p.objects(objects))
}

func (p *dropper) objects(list []catalog.Object) error {
	for _, o := range list {
		p.dropping[whole(o)] = true
	}
	for _, o := range list {
		if err := p.object(o); err != nil {
			return err
		}
	}
	return nil
}

// maxCascade bounds the recursion from an object to those that depend on it.
const maxCascade = 10_000

func (p *dropper) object(o catalog.Object) (err error) {
	if p.depth++; p.depth > maxCascade {
		err := sqlerr.New(sqlerr.StatementTooComplex, "cannot drop a chain of more than %d objects that depend on one another", maxCascade)
		return sqlerr.Hinted(err, "drop %s first", describe(o))
	}
	defer func() { p.depth-- }()
	if p.Context.Err() != nil {
		return sqlerr.Canceled(p.Context)
	}
	id := o.Head().ID
	if id == catalog.DefaultCatalog {
		return sqlerr.New(sqlerr.ObjectInUse, "cannot drop the default catalog")
	}
	p.dropping[whole(o)] = true
	err = p.lockObject(o)
	// This statement may have changed or dropped it already.
	if o = p.Schema().Get(id); err != nil || o == nil {
		return err
	}
	if err := p.stopUsers(o); err != nil {
		return err
	}
	if err := p.contents(o); err != nil {
		return err
	}
	if err := p.dropDependents(whole(o), describe(o)); err != nil {
		return err
	}
	switch o := o.(type) {
	case *catalog.Table:
		err = p.dropStorage(o)
	case *catalog.Sequence:
		if err = p.detachIdentity(o); err == nil {
			err = p.Sequences.Drop(p.Context, o)
		}
	}
	if err != nil {
		return err
	}
	return p.Editor.Remove(p.Context, o)
}

// stopUsers stops the writers of the tables whose writes use o.
func (p *dropper) stopUsers(o catalog.Object) error {
	switch o := o.(type) {
	case *catalog.Table:
		return p.stopRelatedWriters(o)
	case *catalog.Trigger:
		return p.StopWritersOf([]catalog.Dependency{{Object: o.Parent}})
	case *catalog.Sequence:
		return p.stopSequenceUsers(o)
	case *catalog.Assertion:
		return p.StopWritersOf(o.Dependencies())
	}
	return nil
}

var (
	schemaContents = []catalog.Namespace{catalog.Assertions, catalog.Relations, catalog.Routines, catalog.Events, catalog.Types}
	otherContents  = []catalog.Namespace{catalog.Schemas, catalog.Triggers}
)

// contents drops what lies in o. Triggers and empty schemas need no CASCADE.
func (p *dropper) contents(o catalog.Object) error {
	spaces := otherContents
	_, isSchema := o.(*catalog.Schema)
	if isSchema {
		spaces = schemaContents
	}
	var children []catalog.Object
	for _, space := range spaces {
		children = slices.AppendSeq(children, p.Schema().Children(o.Head().ID, space))
	}
	if isSchema {
		for _, child := range children {
			if sequence, ok := child.(*catalog.Sequence); p.dropping[whole(child)] || p.cascade && ok && sequence.OwnedBy.Object != catalog.NoID {
				continue
			}
			if err := p.requireCascade(describe(o), describe(child)); err != nil {
				return err
			}
		}
	}
	return p.objects(children)
}

// requireCascade fails unless the statement may drop or change user so as to drop subject.
func (p *dropper) requireCascade(subject, user string) error {
	if p.cascade {
		p.noteCascade(user)
		return nil
	}
	return inUse(subject, user)
}

func inUse(subject, user string) error {
	err := sqlerr.New(sqlerr.DependentObjectsExist, "cannot drop %s because other objects depend on it", subject)
	err.Detail = user + " depends on it"
	return sqlerr.Hinted(err, "use CASCADE to drop the dependent objects too")
}

func partOf(kind, name string, o catalog.Object) string {
	return fmt.Sprintf("%s %q of %s", kind, name, describe(o))
}

func (p *dropper) namedIndex(t *catalog.Table, name ast.Ident) error {
	index := t.IndexOf(name)
	if index.Origin == catalog.CreateIndex {
		return p.index(t, index.Name)
	}
	err := sqlerr.At(name.Offset(), sqlerr.DependentObjectsExist, "cannot drop index %q because a constraint of %s requires it", index.Name, describe(t))
	return sqlerr.Hinted(err, "use ALTER TABLE ... DROP CONSTRAINT")
}

// index drops an index after the foreign keys that no other index lets refer to its columns.
func (p *dropper) index(t *catalog.Table, name string) error {
	if err := p.lockToChange(t, lock.Exclusive); err != nil {
		return err
	}
	t = p.Schema().Table(t.ID)
	others := catalog.Table{Indexes: without(slices.Clone(t.Indexes), t.IndexNamed(name))}
	for _, r := range p.Schema().ReferencesTo(t.ID) {
		if p.dropping[whole(r.Child)] || others.IndexOn(r.Key.ParentColumns, true) != nil {
			continue
		}
		if err := p.requireCascade(partOf("index", name, t), partOf("constraint", r.Key.Name, r.Child)); err != nil {
			return err
		}
		if err := p.changeTable(r.Child, func(d *draft) error { return d.dropForeignKey(r.Key) }); err != nil {
			return err
		}
	}
	return p.changeTable(t, func(d *draft) error {
		if index := d.t.IndexNamed(name); index != nil {
			return d.dropIndex(index)
		}
		return nil
	})
}

// column drops a column with the indexes and constraints of its table that use it. No row is rewritten.
func (p *dropper) column(t *catalog.Table, c catalog.Column) error {
	target := catalog.Dependency{Object: t.ID, Column: c.ID}
	if p.dropping[target] {
		return nil
	}
	p.dropping[target] = true
	err := p.changeTable(t, func(d *draft) error {
		for _, key := range slices.Clone(d.t.ForeignKeys) {
			if slices.Contains(key.Columns, c.ID) {
				if err := d.dropForeignKey(key); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil {
		err = p.dropDependents(target, partOf("column", c.Name, t))
	}
	if err != nil {
		return err
	}
	for _, index := range p.Schema().Table(t.ID).Indexes {
		if indexUses(index, c.ID) {
			if err := p.index(p.Schema().Table(t.ID), index.Name); err != nil {
				return err
			}
		}
	}
	return p.changeTable(t, func(d *draft) error {
		d.t.Columns = slices.DeleteFunc(d.t.Columns, func(other catalog.Column) bool { return other.ID == c.ID })
		d.t.Grants = slices.DeleteFunc(d.t.Grants, func(g catalog.Grant) bool { return g.Column == c.ID })
		return nil
	})
}
