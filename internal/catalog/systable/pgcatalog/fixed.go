package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func fixedTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_am", OID: 2601, Fill: fillAccessMethods, Columns: `oid:oid amname:name amhandler:regproc amtype:char`},
		{Name: "pg_collation", OID: 3456, Fill: fillCollations, Columns: `oid:oid collname:name collnamespace:oid collowner:oid
			collprovider:char collisdeterministic:bool=t collencoding:int=-1 collcollate collctype colliculocale collversion`},
		{Name: "pg_language", OID: 2612, Fill: fillLanguages, Columns: `oid:oid lanname:name lanowner:oid=10 lanispl:bool
			lanpltrusted:bool lanplcallfoid:oid laninline:oid lanvalidator:oid lanacl:aclitem[]`},
		{Name: "pg_tablespace", OID: 1213, Fill: fillTablespaces, Columns: `oid:oid spcname:name spcowner:oid=10 spcacl:aclitem[]
			spcoptions:text[]`},
	}
}

// The OIDs of the fixed objects that other rows refer to.
const (
	heapMethod       oid.OID = 2
	btreeMethod      oid.OID = 403
	defaultCollation oid.OID = 100
	cCollation       oid.OID = 950
	internalLanguage oid.OID = 12
	sqlLanguage      oid.OID = 14
	solidLanguage    oid.OID = 13020 // of solidDB's procedures
)

type fixedObject struct {
	oid  oid.OID
	name string
}

var (
	collations  = []fixedObject{{defaultCollation, "default"}, {cCollation, "C"}, {951, "POSIX"}, {12340, "ucs_basic"}}
	languages   = []fixedObject{{internalLanguage, "internal"}, {13, "c"}, {sqlLanguage, "sql"}, {solidLanguage, "solid"}}
	tablespaces = []fixedObject{{1663, "pg_default"}, {1664, "pg_global"}}
)

func nameAmong(objects []fixedObject, o oid.OID) string {
	if i := slices.IndexFunc(objects, func(f fixedObject) bool { return f.oid == o }); i >= 0 {
		return objects[i].name
	}
	return ""
}

func fillAccessMethods(r *reader.Reader) {
	r.Add().OID("oid", heapMethod).Text("amname", "heap").OID("amhandler", heapHandler).Text("amtype", "t")
	r.Add().OID("oid", btreeMethod).Text("amname", "btree").OID("amhandler", btreeHandler).Text("amtype", "i")
}

func fillCollations(r *reader.Reader) {
	for _, c := range collations {
		if w := setHeader(r.Add(), "coll", c.oid, c.name, &system).Text("collprovider", "d"); c.oid != defaultCollation {
			locale := reader.Either(c.name == "POSIX", c.name, "C")
			w.Text("collprovider", "c").Text("collcollate", locale).Text("collctype", locale)
		}
	}
}

func fillLanguages(r *reader.Reader) {
	for _, l := range languages {
		r.Add().OID("oid", l.oid).Text("lanname", l.name).Bool("lanpltrusted", l.oid >= sqlLanguage)
	}
}

func fillTablespaces(r *reader.Reader) {
	for _, t := range tablespaces {
		r.Add().OID("oid", t.oid).Text("spcname", t.name)
	}
}

// HoldsTables reports whether the OID is that of the tablespace in which every table counts as lying.
func HoldsTables(tablespace oid.OID) bool { return tablespace == tablespaces[0].oid }
