package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func typeTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_type", OID: typeCatalog, Fill: fillType, Columns: `oid:oid* typname:name* typnamespace:oid typowner:oid
			typlen:smallint typbyval:bool typtype:char typcategory:char typispreferred:bool typisdefined:bool=t typdelim:char=,
			typrelid:oid*? typsubscript:regproc typelem:oid*? typarray:oid*? typinput:regproc typoutput:regproc typreceive:regproc
			typsend:regproc typmodin:regproc typmodout:regproc typanalyze:regproc typalign:char typstorage:char typnotnull:bool
			typbasetype:oid typtypmod:int=-1 typndims:int typcollation:oid typdefaultbin:pg_node_tree typdefault typacl:aclitem[]`},
		{Name: "pg_enum", OID: 3501, Fill: fillEnum, Columns: `oid:oid* enumtypid:oid* enumsortorder:real enumlabel:name`},
	}
}

// The layouts of the types that users make.
var (
	enumLayout = oid.BuiltIn{Length: 4, Category: 'E', Alignment: 'i', Storage: 'p'}
	rowLayout  = oid.BuiltIn{Length: -1, Category: 'C', Alignment: 'd', Storage: 'x'}
)

// layoutOf returns how PostgreSQL would store a type.
func layoutOf(t value.Type) *oid.BuiltIn {
	switch {
	case t.Kind == value.Array && !t.IsVector():
		return arrayLayout(layoutOf(t.Element()))
	case t.Kind == value.Enum:
		return &enumLayout
	}
	return oid.BuiltInOf(t)
}

func arrayLayout(element *oid.BuiltIn) *oid.BuiltIn {
	return &oid.BuiltIn{Length: -1, Category: 'A', Alignment: reader.Either[byte](element.Alignment == 'd', 'd', 'i'), Storage: 'x'}
}

func isByValue(layout *oid.BuiltIn) bool { return slices.Contains([]int16{1, 2, 4, 8}, layout.Length) }

func collationOf(t value.Type) oid.OID {
	switch {
	case t.Spelling == value.SpelledName:
		return cCollation
	case t.Kind != value.Text && t.Elem != value.Text, t.Spelling >= value.SpelledOID && t.Spelling != value.SpelledNodeTree:
		return 0
	}
	return defaultCollation
}

// userTypes lists the domains, distinct types and enums of the schemas in sight.
func userTypes(r *reader.Reader) []*catalog.Type {
	seen := map[catalog.ID]bool{}
	return slices.DeleteFunc(reader.Objects[*catalog.Type](r, catalog.Types), func(t *catalog.Type) bool {
		if _, known := seen[t.Parent]; !known {
			seen[t.Parent] = r.SeesSchema(r.Schema.Get(t.Parent))
		}
		return !seen[t.Parent]
	})
}

// typeRows describes a type and that of its arrays.
type typeRows struct {
	header     *catalog.Header
	name       string
	oid, array oid.OID
	class      string // its letter in typtype
	layout     *oid.BuiltIn
	collation  oid.OID
	functions  ioFunctions
}

// add returns the row of the type itself.
func (t typeRows) add(r *reader.Reader) reader.Row {
	w := t.addOne(r).OID("typarray", t.array)
	if t.array != 0 {
		typeRows{t.header, "_" + t.name, t.array, 0, "b", arrayLayout(t.layout), t.collation, arrayFunctions}.addOne(r).
			OID("typelem", t.oid).OID("typsubscript", arraySubscriptFunction)
	}
	return w
}

func (t typeRows) addOne(r *reader.Reader) reader.Row {
	return setHeader(r.Add(), "typ", t.oid, t.name, t.header).Int("typlen", int(t.layout.Length)).Bool("typbyval", isByValue(t.layout)).
		Text("typtype", t.class).Text("typcategory", string(t.layout.Category)).Text("typalign", string(t.layout.Alignment)).
		Text("typstorage", string(t.layout.Storage)).OID("typcollation", t.collation).OID("typinput", t.functions[0]).
		OID("typoutput", t.functions[1]).OID("typreceive", t.functions[2]).OID("typsend", t.functions[3])
}

func fillType(r *reader.Reader) {
	for i := range oid.BuiltIns {
		if b := &oid.BuiltIns[i]; r.MayWant(b.OID, b.Name) || r.MayWant(b.Array, "_"+b.Name) || b.Type.IsVector() {
			addBuiltInType(r, b)
		}
	}
	for _, t := range userTypes(r) {
		addUserType(r, t)
	}
	if class := r.Wanted("typtype").Text(); class == "d" || class == "e" {
		return // which spares a search for domains or enums the two rows of each table
	}
	for _, o := range r.UserRelations() {
		h := o.Head()
		typeRows{h, h.Name, oid.FacetOf(h.ID, oid.RowType), oid.FacetOf(h.ID, oid.ArrayType), "c", &rowLayout, 0, recordFunctions}.add(r).
			OID("typrelid", oid.Of(h.ID))
	}
}

var preferredTypes = []string{"bool", "text", "oid", "float8", "inet", "timestamptz", "interval", "varbit"}

func addBuiltInType(r *reader.Reader, b *oid.BuiltIn) {
	class := reader.Either(b.Category == 'P' || b.Category == 'X', "p", "b")
	w := typeRows{&system, b.Name, b.OID, b.Array, class, b, collationOf(b.Type), functionsOf(b)}.add(r).
		Bool("typispreferred", slices.Contains(preferredTypes, b.Name))
	if b.Type.IsVector() {
		w.OID("typelem", oid.OfType(b.Type.Element())).OID("typsubscript", arraySubscriptFunction)
	}
}

// addUserType shows a distinct type as a domain, which is the nearest that PostgreSQL has.
func addUserType(r *reader.Reader, t *catalog.Type) {
	rows := typeRows{&t.Header, t.Name, oid.Of(t.ID), oid.FacetOf(t.ID, oid.ArrayType), "e", layoutOf(t.Type), collationOf(t.Type), enumFunctions}
	if t.Type.User.Class == value.EnumClass {
		rows.add(r)
		return
	}
	base := baseOf(r, t)
	if t.Type.Kind != value.Enum {
		rows.functions = functionsOf(rows.layout)
	}
	rows.class, rows.functions[0], rows.functions[2] = "d", domainInput, domainReceive
	w := rows.add(r).Bool("typnotnull", t.NotNull).OID("typbasetype", oid.OfType(base)).Int("typtypmod", int(oid.Modifier(base)))
	if t.Default != nil {
		w.Text("typdefaultbin", nodeTree(defaultNode, rows.oid)).Text("typdefault", domainDefault(r.InStyle(reader.Exact), t))
	}
}

// baseOf returns the type that a domain was made from.
func baseOf(r *reader.Reader, t *catalog.Type) value.Type {
	if beneath, ok := r.Schema.Get(t.Base).(*catalog.Type); ok {
		return beneath.Type
	}
	return t.Type.Base()
}

func domainDefault(s reader.Speller, t *catalog.Type) string {
	return s.Expression(reader.Stored{Source: t.Default, Holder: t, Column: &catalog.Column{Type: t.Type.Base()}})
}

func fillEnum(r *reader.Reader) {
	for _, t := range userTypes(r) {
		for i, label := range t.Type.User.Labels {
			r.Add().OID("oid", r.Host.Directory().OfPart(oid.Part{Owner: t.ID, Kind: oid.Label, Number: int64(i)})).
				OID("enumtypid", oid.Of(t.ID)).Set("enumsortorder", value.NewFloat(float64(i+1))).Set("enumlabel", value.NewText(label.Name))
		}
	}
}
