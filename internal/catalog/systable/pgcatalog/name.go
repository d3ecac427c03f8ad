package pgcatalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// Name is the inverse of Lookup. It gives the number for an OID that has no name in sight.
func Name(r *reader.Reader, reg value.Spelling, o oid.OID) string {
	if o == 0 {
		return "-"
	}
	var name string
	switch reg {
	case value.SpelledRegClass:
		name = relationName(r, o)
	case value.SpelledRegType:
		name = strings.TrimPrefix(FormatType(r, o, nil), "???")
	case value.SpelledRegProc, value.SpelledRegProcedure:
		name = routineName(r, o, reg == value.SpelledRegProcedure)
	case value.SpelledRegNamespace:
		name = quoteUnlessEmpty(schemaName(r, o))
	case value.SpelledRegRole:
		name = quoteUnlessEmpty(RoleName(r, o))
	case value.SpelledRegCollation:
		name = quoteUnlessEmpty(nameAmong(collations, o))
	}
	return cmp.Or(name, strconv.FormatUint(uint64(o), 10))
}

func quoteUnlessEmpty(name string) string {
	return reader.Either(name == "", "", render.QuotePostgres(name))
}

func relationName(r *reader.Reader, o oid.OID) string {
	if found := o.Object(r.Schema); found != nil {
		if found.Namespace() == catalog.Relations && r.Sees(found) {
			return render.PostgresName(r.Schema, r.Path, found)
		}
	} else if t := systemTable(r, o); t != nil {
		return reader.Either(isSystemTableVisible(r, t), "", t.Described.Schema+".") + t.Name
	} else if t, index := findIndex(r, o); index != nil {
		return render.PostgresNameIn(r.Schema, r.Path, t.Parent, catalog.Indexes, index.Name)
	}
	return ""
}

func isSystemTableVisible(r *reader.Reader, t *reader.Table) bool {
	return t.Schema == reader.PGCatalog && r.Schema.Resolve(r.Path, catalog.Relations, []string{t.Name}) == nil
}

func routineName(r *reader.Reader, o oid.OID, withSignature bool) string {
	routine := findRoutine(r, o)
	if routine == nil {
		return supportFunctions()[o]
	}
	var types []string
	for _, p := range inputs(routine) {
		types = append(types, FormatType(r, oid.OfType(p.Column.Type), nil))
	}
	return render.PostgresName(r.Schema, r.Path, routine) + reader.Either(withSignature, "("+strings.Join(types, ",")+")", "")
}

func schemaName(r *reader.Reader, o oid.OID) string {
	switch schema, ok := o.Object(r.Schema).(*catalog.Schema); {
	case o == oid.PGCatalog:
		return r.SchemaName(reader.PGCatalog)
	case o == oid.InformationSchema:
		return r.SchemaName(reader.InformationSchema)
	case ok && r.SeesSchema(schema):
		return schema.Name
	}
	return ""
}

// IsVisible reports whether the search path finds the relation, type or routine of an OID by its bare name.
func IsVisible(r *reader.Reader, reg value.Spelling, o oid.OID) (visible, found bool) {
	target := object(r, o)
	switch reg {
	case value.SpelledRegClass:
		if t := systemTable(r, o); t != nil {
			return isSystemTableVisible(r, t), true
		}
		if t, index := findIndex(r, o); index != nil {
			return render.IsVisible(r.Schema, r.Path, t.Parent, catalog.Indexes, index.Name), true
		}
	case value.SpelledRegType:
		target = typeHolder(r, o)
	}
	if target == nil {
		b, _ := o.BuiltIn()
		builtIn := reg == value.SpelledRegType && b != nil || reg == value.SpelledRegProc && supportFunctions()[o] != ""
		return builtIn, builtIn
	}
	return render.IsVisible(r.Schema, r.Path, target.Head().Parent, target.Namespace(), target.Head().Name), true
}

// SearchPath lists the schemas of the search path that exist, after those that are always searched if implicit is set.
func SearchPath(r *reader.Reader, implicit bool) (names []string) {
	if implicit && r.Path.Temporary != catalog.NoID {
		names = append(names, r.SchemaName(r.Path.Temporary))
	}
	if implicit {
		names = append(names, r.SchemaName(reader.PGCatalog))
	}
	for schema := range r.Schema.Searched(r.Path, nil) {
		if name := r.Schema.NameOf(schema); schema != r.Path.Temporary && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
