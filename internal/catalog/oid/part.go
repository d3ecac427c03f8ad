package oid

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/solidgo/solidgo/internal/catalog"
)

// Part is something inside an object that has no ID of its own.
type Part struct {
	Owner  catalog.ID
	Kind   PartKind
	Name   string // of a constraint
	Number int64  // the ID of a default's column, or the position of a label
}

// PartKind tells the parts of an object apart.
type PartKind uint8

// The kinds of part.
const (
	NamedConstraint PartKind = iota // a check or a foreign key
	Default                         // or a generated column's expression
	Label
)

// firstPart starts the OIDs of parts, and is also how many there are.
const firstPart OID = 1 << 30

// FirstExtension starts the OIDs of extensions, beyond any that a part is given. pg_dump would skip one below FirstUser.
const FirstExtension = 2*firstPart - 1024

// Directory leads from the OID of an index or a part to the object that holds it. It is immutable.
//
// A part's OID is a hash of the Part, so it does not depend on what else the schema has. Where
// two hashes collide, the part of the younger object takes the next number that is free.
type Directory struct {
	Schema  *catalog.Snapshot
	indexes map[catalog.ID]catalog.ID
	parts   map[OID]Part
	moved   map[Part]OID
}

// NewDirectory reads the whole schema.
func NewDirectory(schema *catalog.Snapshot) *Directory {
	d := &Directory{schema, map[catalog.ID]catalog.ID{}, map[OID]Part{}, map[Part]OID{}}
	for o := range schema.All() {
		switch o := o.(type) {
		case *catalog.Table:
			d.addTable(o)
		case *catalog.Type:
			d.addChecks(o.ID, o.Checks)
			for i := range o.Type.User.Labels {
				d.add(Part{Owner: o.ID, Kind: Label, Number: int64(i)})
			}
		}
	}
	return d
}

func (d *Directory) addTable(t *catalog.Table) {
	for _, index := range t.Indexes {
		d.indexes[index.ID] = t.ID
	}
	d.addChecks(t.ID, t.Checks)
	for _, key := range t.ForeignKeys {
		d.add(Part{Owner: t.ID, Name: key.Name})
	}
	for i := range t.Columns {
		if c := &t.Columns[i]; c.Default != nil || c.Generated != nil || c.Serial {
			d.add(Part{Owner: t.ID, Kind: Default, Number: int64(c.ID)})
		}
	}
}

func (d *Directory) addChecks(owner catalog.ID, checks []*catalog.Check) {
	for _, check := range checks {
		d.add(Part{Owner: owner, Name: check.Name})
	}
}

func (d *Directory) add(p Part) {
	o := p.hash()
	for d.parts[o].Owner != catalog.NoID {
		o = firstPart + (o+1)%firstPart
		d.moved[p] = o
	}
	d.parts[o] = p
}

// hash rises with Number, since some tools sort the labels of an enum by their OIDs.
func (p Part) hash() OID {
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(p.Owner))
	return firstPart + OID(crc32.ChecksumIEEE(append(append(key, byte(p.Kind)), p.Name...)))%(firstPart/2) + OID(p.Number)
}

// OfPart returns the OID of a part of the schema.
func (d *Directory) OfPart(p Part) OID {
	if o, moved := d.moved[p]; moved {
		return o
	}
	return p.hash()
}

// Holder returns the ID of the object that has the index, its constraint or the part of that OID, or NoID.
func (d *Directory) Holder(o OID) catalog.ID {
	if o >= firstPart {
		return d.parts[o].Owner
	}
	id, _ := o.Split()
	return d.indexes[id]
}
