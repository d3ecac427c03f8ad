package catalog

import (
	"iter"
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Snapshot is the whole schema at one moment. Two snapshots are the same schema if they are the same pointer.
type Snapshot struct {
	objects    batched[Object] // by id
	names      batched[ID]     // by Name
	dependents *tree[ID]       // by the object used and its user

	pessimistic bool // a copy of the default catalog's setting, which every statement reads
	hasCapitals bool // some name is not folded, or once was not
}

// Name is a place in a namespace. Names that differ only in case are neighbours.
type Name struct {
	Parent    ID
	Namespace Namespace
	Folded    string
	Spelled   string // empty if the name is Folded itself
}

func newName(parent ID, space Namespace, name string) Name {
	n := Name{Parent: parent, Namespace: space, Folded: ast.Fold(name)}
	if n.Folded != name {
		n.Spelled = name
	}
	return n
}

// NamesOf lists the names that an object takes up: its own and those of its indexes. o may be nil.
// It is small enough to inline, which keeps a short list on its caller's stack.
func NamesOf(o Object) []Name { return appendNames(make([]Name, 0, 4), o) }

func appendNames(names []Name, o Object) []Name {
	if o == nil {
		return names
	}
	h := o.Head()
	var indexes []*Index
	if t, ok := o.(*Table); ok {
		indexes = t.Indexes
	}
	names = append(names, newName(h.Parent, o.Namespace(), h.Name))
	for _, index := range indexes {
		names = append(names, newName(h.Parent, Indexes, index.Name))
	}
	return names
}

// Get returns the object with that id, or nil.
func (s *Snapshot) Get(id ID) Object {
	o, _ := s.objects.get(idKey(NoID, id))
	return o
}

// NameOf returns the name of the object with that id, or "" if there is none.
func (s *Snapshot) NameOf(id ID) string {
	if o := s.Get(id); o != nil {
		return o.Head().Name
	}
	return ""
}

// Table returns the table with that id, or nil.
func (s *Snapshot) Table(id ID) *Table {
	t, _ := s.Get(id).(*Table)
	return t
}

// Find returns the object of that name in any case directly under parent, or nil. One that is spelled just so comes first.
func (s *Snapshot) Find(parent ID, space Namespace, name string) Object {
	return s.find(newName(parent, space, name), false)
}

// Named returns the object directly under parent that an identifier means, or nil.
func (s *Snapshot) Named(parent ID, space Namespace, name ast.Ident) Object {
	if name.Name == name.Key { // the usual case, which needs no folding
		return s.find(Name{Parent: parent, Namespace: space, Folded: name.Key}, name.Exact)
	}
	return s.find(newName(parent, space, name.Name), name.Exact)
}

func (s *Snapshot) find(name Name, exact bool) Object {
	id, found := s.names.get(name.key())
	if !found && !exact && (s.hasCapitals || name.Spelled != "") {
		name.Spelled = ""
		if first := s.names.ceiling(name.key()); first != nil && name.isSpelledBy(&first.key) {
			id, found = first.value, true
		}
	}
	if !found {
		return nil
	}
	return s.Get(id)
}

// All yields every object, oldest first.
func (s *Snapshot) All() iter.Seq[Object] {
	return func(yield func(Object) bool) { s.objects.each(0, yield) }
}

// Children yields the objects of one namespace under parent, by name.
func (s *Snapshot) Children(parent ID, space Namespace) iter.Seq[Object] {
	return func(yield func(Object) bool) {
		s.names.each(nameGroup(parent, space), func(id ID) bool { return yield(s.Get(id)) })
	}
}

// Dependents yields, oldest first, the objects whose Dependencies name id. An object may depend on itself.
func (s *Snapshot) Dependents(id ID) iter.Seq[Object] {
	return func(yield func(Object) bool) {
		s.dependents.each(uint64(id), func(user ID) bool { return yield(s.Get(user)) })
	}
}

// Reference is a foreign key with the table that it belongs to.
type Reference struct {
	Child *Table
	Key   *ForeignKey
}

// ReferencesTo lists the foreign keys whose parent is the given table.
func (s *Snapshot) ReferencesTo(parent ID) []Reference {
	var all []Reference
	for o := range s.Dependents(parent) {
		if child, ok := o.(*Table); ok {
			for _, key := range child.ForeignKeys {
				if key.Parent == parent {
					all = append(all, Reference{child, key})
				}
			}
		}
	}
	return all
}

// TriggersOn lists the triggers of a table in firing order, disabled ones too.
func (s *Snapshot) TriggersOn(table ID) []*Trigger {
	var all []*Trigger
	for o := range s.Children(table, Triggers) {
		all = append(all, o.(*Trigger))
	}
	slices.SortFunc(all, func(a, b *Trigger) int { return int(a.ID) - int(b.ID) })
	return all
}

// IsPessimistic reports whether readers of the table take locks.
func (s *Snapshot) IsPessimistic(t *Table) bool {
	return t.Concurrency == Pessimistic || t.Concurrency == DatabaseDefault && s.pessimistic
}

// Put returns a snapshot with o added, or replacing the object of its id. The caller has checked that its names are free.
func (s *Snapshot) Put(o Object) *Snapshot { return s.replace(o.Head().ID, o) }

// Remove returns a snapshot without the object of that id.
func (s *Snapshot) Remove(id ID) *Snapshot { return s.replace(id, nil) }

func (s *Snapshot) replace(id ID, o Object) *Snapshot {
	next, old := *s, s.Get(id)
	var uses []Dependency
	if o == nil {
		next.objects = s.objects.remove(idKey(NoID, id))
	} else {
		next.objects, uses = s.objects.put(idKey(NoID, id), o), o.Dependencies()
	}

	if c, ok := o.(*Catalog); ok && id == DefaultCatalog {
		next.pessimistic = c.Pessimistic
	}

	names := NamesOf(o)
	for _, name := range NamesOf(old) {
		if slices.Contains(names, name) {
			continue
		}
		// Another object may have taken the name already, when changes are applied out of order.
		if holder, _ := next.names.get(name.key()); holder == id {
			next.names = next.names.remove(name.key())
		}
	}
	for _, name := range names {
		next.hasCapitals = next.hasCapitals || name.Spelled != ""
		k, holder := name.key(), NoID
		if old != nil {
			holder, _ = next.names.get(k)
		}
		if holder != id {
			next.names = next.names.put(k, id)
		}
	}

	if old != nil {
		for _, used := range old.Dependencies() {
			if !slices.ContainsFunc(uses, func(d Dependency) bool { return d.Object == used.Object }) {
				next.dependents = next.dependents.remove(idKey(used.Object, id))
			}
		}
	}
	for _, used := range uses {
		k := idKey(used.Object, id)
		if _, known := next.dependents.get(k); !known {
			next.dependents = next.dependents.put(k, id)
		}
	}
	return &next
}

// Initial is the schema of a new database. A stored definition with the id of one of its objects replaces that object.
var Initial = func() *Snapshot {
	head := func(id, parent ID, name string) Header {
		return Header{ID: id, Parent: parent, Name: name, Owner: Administrator}
	}
	s := &Snapshot{}
	for _, o := range []Object{
		&Role{Header: head(Administrator, NoID, "dba"), User: true},
		&Role{Header: head(Public, NoID, "public")},
		&Role{Header: head(AdminRole, NoID, "sys_admin_role")},
		&Role{Header: head(ConsoleRole, NoID, "sys_console_role")},
		&Role{Header: head(SyncAdminRole, NoID, "sys_sync_admin_role")},
		&Role{Header: head(SyncRegisterRole, NoID, "sys_sync_register_role")},
		&Catalog{Header: head(DefaultCatalog, NoID, "dba")},
		&Schema{Header: head(PublicSchema, DefaultCatalog, "public")},
	} {
		s = s.Put(o)
	}
	s.objects, s.names = batched[Object]{merged: s.objects.flushed()}, batched[ID]{merged: s.names.flushed()}
	return s
}()
