package informationschema

import (
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func usageTables() []reader.Table {
	const (
		view    = `view_catalog view_schema view_name`
		charset = `character_set_catalog character_set_schema character_set_name`
		udt     = `udt_catalog udt_schema udt_name`
	)
	all := []reader.Table{
		{Name: "view_table_usage", Fill: fillViewUsage(false), Columns: view + ` table_catalog table_schema table_name`},
		{Name: "view_column_usage", Fill: fillViewUsage(true), Columns: view + ` table_catalog table_schema table_name column_name`},
		{Name: "constraint_table_usage", Fill: fillConstraintTableUsage, Columns: reader.TableColumns + constraintColumns},
		{Name: "column_udt_usage", Fill: fillColumnTypeUsage, Columns: udt + reader.TableColumns + `column_name`},
		{Name: "column_domain_usage", Fill: fillColumnDomainUsage, Columns: `domain_catalog domain_schema domain_name` + reader.TableColumns + `column_name`},
		{Name: "domain_constraints", Fill: fillDomainConstraints,
			Columns: constraintColumns + `domain_catalog domain_schema domain_name is_deferrable initially_deferred`},
		{Name: "element_types", Fill: fillElementTypes, Columns: `object_catalog object_schema object_name* object_type=TABLE
			collection_type_identifier data_type` + lengthColumns + charsetColumns + numberColumns + `domain_default ` + udt + scopeColumns},
		{Name: "information_schema_catalog_name", Fill: fillCatalogName("catalog_name"), Columns: `catalog_name`},
		{Name: "character_sets", Fill: fillCatalogName("default_collate_catalog"), Columns: charset + `=UTF8 character_repertoire=UCS
			form_of_use=UTF8 default_collate_catalog default_collate_schema=pg_catalog default_collate_name=C`},
		{Name: "collations", Fill: fillCollations, Columns: `collation_catalog collation_schema collation_name pad_attribute`},
		{Name: "foreign_tables", Columns: `foreign_table_catalog foreign_table_schema foreign_table_name foreign_server_catalog foreign_server_name`},
	}
	for i := range all {
		all[i].Schema = reader.InformationSchema
	}
	return all
}

// fillViewUsage starts from the tables, which are what a statement's conditions narrow.
func fillViewUsage(byColumn bool) func(*reader.Reader) {
	return func(r *reader.Reader) {
		for _, used := range r.UserRelations() {
			for o := range r.Schema.Dependents(used.Head().ID) {
				view, ok := o.(*catalog.View)
				if !ok || !r.Rights.Owns(view) {
					continue
				}
				if !byColumn {
					r.Add().Object("view", view).Object("table", used)
					continue
				}
				uses := view.Query.Dependencies()
				for _, c := range r.Columns(used) {
					if slices.Contains(uses, catalog.Dependency{Object: used.Head().ID, Column: c.ID}) {
						r.Add().Object("view", view).Object("table", used).Text("column_name", c.Name)
					}
				}
			}
		}
	}
}

// fillConstraintTableUsage lists a foreign key under the table that it refers to.
func fillConstraintTableUsage(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, c := range r.Constraints(t) {
			if c.Index != nil {
				r.Add().Object("table", t).Qualified("constraint", t.Parent, c.Name)
			}
		}
		for _, ref := range r.Schema.ReferencesTo(t.ID) {
			if r.Rights.Owns(t) || r.SeesColumns(ref.Child, ref.Key.Columns) {
				r.Add().Object("table", t).Qualified("constraint", ref.Child.Parent, ref.Key.Name)
			}
		}
	}
}

func eachColumn(r *reader.Reader, visit func(o catalog.Object, place int, c *catalog.Column)) {
	for _, o := range slices.DeleteFunc(r.UserRelations(), reader.IsMaterialized) {
		for place, c := range r.Columns(o) {
			visit(o, place, c)
		}
	}
}

func fillColumnTypeUsage(r *reader.Reader) {
	eachColumn(r, func(o catalog.Object, _ int, c *catalog.Column) {
		setTypeNames(r.Add(), "udt", c.Type).Object("table", o).Text("column_name", c.Name)
	})
}

func fillColumnDomainUsage(r *reader.Reader) {
	eachColumn(r, func(o catalog.Object, _ int, c *catalog.Column) {
		if reader.IsDomain(c.Type) {
			r.Add().Qualified("domain", schemaOfType(r, c.Type.User), c.Type.User.Name).Object("table", o).Text("column_name", c.Name)
		}
	})
}

func fillElementTypes(r *reader.Reader) {
	eachColumn(r, func(o catalog.Object, place int, c *catalog.Column) {
		if c.Type.Kind == value.Array {
			setTypeNames(r.Add(), "udt", c.Type.Element()).Object("object", o).
				Text("collection_type_identifier", strconv.Itoa(place)).Text("dtd_identifier", "a"+strconv.Itoa(place))
		}
	})
}

func fillDomainConstraints(r *reader.Reader) {
	for _, t := range reader.Objects[*catalog.Type](r, catalog.Types) {
		for _, check := range t.Checks {
			if !check.Inherited && r.Rights.Owns(t) {
				setTiming(r.Add(), check.Timing).Qualified("constraint", t.Parent, check.Name).Object("domain", t)
			}
		}
	}
}

// fillCatalogName makes one row, with the name of the current catalog in a column.
func fillCatalogName(column string) func(*reader.Reader) {
	return func(r *reader.Reader) { r.Add().Text(column, r.Schema.NameOf(r.Path.Catalog)) }
}

func fillCollations(r *reader.Reader) {
	for _, name := range []string{"default", "C", "POSIX", "ucs_basic"} {
		r.Add().Qualified("collation", reader.PGCatalog, name).Text("pad_attribute", "NO PAD")
	}
}
