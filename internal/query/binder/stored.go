package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// origin says where the text being bound came from, the user or the catalog, and with whose rights it runs.
type origin struct {
	user    catalog.ID
	rights  catalog.Rights
	definer catalog.ID // who owns stored text; NoID for the user's own

	stored   bool // names mean what pins say
	defining bool // the text will be stored, and what its names mean is added to pins
	pinsBody bool // the text is part of a routine's body. It is bound as ad hoc text is, but also adds to pins.
	rule     bool // the text is a default or a check
	pins     []catalog.Pin
	// source is the stored text, or the one being defined. It is nil for ad hoc text.
	source *catalog.Source
	// literals lists its string literals: with listsLiterals all, and else those to be given a zone.
	literals      []typedLiteral
	listsLiterals bool
	// qualifiers are the schemas to write before some of its names when it is stored.
	qualifiers []qualifier

	own    *catalog.Table // the table that the text belongs to, which may be newer than the catalog
	usedAt int            // for stored text, where the user's text led to it
	depth  int
}

// isAdHoc reports whether the text is run once as it stands, and so may read arguments and variables.
func (o *origin) isAdHoc() bool { return !o.stored && !o.defining }

// addsPins reports whether what the names of the text mean, and which columns it uses, is being recorded.
func (o *origin) addsPins() bool { return o.defining || o.pinsBody }

// follows reports whether a rule holds in the dialect of the text being bound.
func (b *binder) follows(rule dialect.Rule) bool { return b.dialect().Has(rule) }

func (b *binder) dialect() dialect.Dialect {
	if b.origin.stored {
		return b.origin.source.Dialect
	}
	return b.env.Dialect
}

// storedScope returns the scope in which stored text is bound, with a user's rights. Nothing of the
// statement around it is in sight.
func (b *binder) storedScope(source *catalog.Source, user catalog.ID, at int) nameScope {
	from := b.origin
	if from.depth >= maxStoredDepth {
		b.fail(at, sqlerr.StatementTooComplex, "views, defaults or checks are nested more than %d levels deep, or one leads back to itself", maxStoredDepth)
	}
	if from.stored {
		at = from.usedAt
	}
	o := &origin{user: user, definer: user, rights: from.rights, stored: true, pins: source.Pins, source: source, usedAt: at, depth: from.depth + 1}
	if user != from.user {
		o.rights = b.env.Catalog.RightsOf(user)
	}
	return nameScope{block: &block{}, origin: o}
}

func (b *binder) parseExpr(source *catalog.Source) ast.Expr {
	b.chargeRebinding(noPosition, len(source.Text)/32)
	e, err := parser.For(source.Dialect).ParseExpr(source.Text)
	b.check(noPosition, err)
	return e
}

func (b *binder) parseQuery(source *catalog.Source) *ast.Query {
	b.chargeRebinding(noPosition, len(source.Text)/32)
	q, err := parser.For(source.Dialect).ParseQuery(source.Text)
	b.check(noPosition, err)
	return q
}

// resolvedName is the object that a name stands for, if there is one.
type resolvedName struct {
	object catalog.Object
	// pinned lists its columns as stored text knows them, or as text being defined will.
	pinned []catalog.PinnedColumn
}

// find looks a name up: by the pins in stored text, else along the search path. In text that
// is being defined, it pins what it finds.
func (b *binder) find(space catalog.Namespace, name ast.Name) resolvedName {
	f, pinned := b.peek(space, name)
	if f.object == nil || pinned || !b.origin.addsPins() {
		return f
	}
	keys := make([]string, len(name))
	for i, part := range name {
		keys[i] = part.Word()
	}
	return b.origin.pin(space, keys, f.object)
}

// peek is find without making a pin. It reports whether the name already has one.
func (b *binder) peek(space catalog.Namespace, name ast.Name) (f resolvedName, pinned bool) {
	if len(name) > 3 {
		b.fail(name.Offset(), sqlerr.SyntaxError, "improper qualified name (too many dotted names): %s", name)
	}
	var parts, spelled [3]string
	for i, part := range name {
		parts[i], spelled[i] = part.Word(), part.Name
	}
	keys, o := parts[:len(name)], b.origin
	for _, pin := range o.pins {
		if pin.Namespace == space && slices.Equal(pin.Name, keys) {
			if o.own != nil && pin.Object == o.own.ID {
				return resolvedName{o.own, pin.Columns}, true
			}
			return resolvedName{b.env.Catalog.Get(pin.Object), pin.Columns}, true
		}
	}
	if o.stored {
		return resolvedName{}, false
	}
	object := b.env.Catalog.Resolve(b.env.Path, space, spelled[:len(name)])
	if own := o.own; own != nil && space == catalog.Relations && name.Object().Means(own.Name) &&
		(object == nil || object.Head().ID == own.ID) {
		object = own
	}
	return resolvedName{object: object}, false
}

func (o *origin) pin(space catalog.Namespace, name []string, object catalog.Object) resolvedName {
	pin := catalog.Pin{Namespace: space, Name: name, Object: object.Head().ID}
	for _, c := range catalog.ColumnsOf(object) {
		if !c.Hidden {
			pin.Columns = append(pin.Columns, catalog.PinnedColumn{ID: c.ID, Name: c.Name})
		}
	}
	o.pins = append(o.pins, pin)
	return resolvedName{object, pin.Columns}
}

// notFound is the error for a name that find did not find. kind is what was looked for.
func (b *binder) notFound(space catalog.Namespace, kind string, name ast.Name) *sqlerr.Error {
	parts := make([]string, len(name))
	for i, part := range name {
		parts[i] = part.Name
	}
	return b.env.Catalog.NotFound(b.env.Path, b.origin.rights, space, b.env.Path.Wording(space, kind), parts)
}

// ownTable brings into sight the table that the text belongs to: the row in the given slots, or else a scan.
func (b *binder) ownTable(t *catalog.Table, row []plan.Slot) *relation {
	o, f := b.origin, resolvedName{object: t}
	o.own = t
	if o.defining {
		f = o.pin(catalog.Relations, nil, t)
	} else if i := slices.IndexFunc(o.pins, func(p catalog.Pin) bool { return len(p.Name) == 0 }); i >= 0 {
		f.pinned = o.pins[i].Columns
	}
	rel := b.storedRelation(f, ast.NewIdent(noPosition, t.Name))
	rel.own, rel.requiredRights = true, nil
	if rel.slots = row; row == nil {
		b.scan(rel)
	}
	b.block.show(rel)
	return rel
}
