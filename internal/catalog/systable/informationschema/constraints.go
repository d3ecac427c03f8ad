package informationschema

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

const constraintColumns = ` constraint_catalog constraint_schema constraint_name `

func constraintTables() []reader.Table {
	return []reader.Table{
		{Schema: reader.InformationSchema, Name: "table_constraints", Fill: fillTableConstraints,
			Columns: constraintColumns + reader.TableColumns + `constraint_type is_deferrable initially_deferred enforced nulls_distinct`},
		{Schema: reader.InformationSchema, Name: "key_column_usage", Fill: fillKeyColumnUsage,
			Columns: constraintColumns + reader.TableColumns + `column_name ordinal_position:int position_in_unique_constraint:int`},
		{Schema: reader.InformationSchema, Name: "constraint_column_usage", Fill: fillConstraintColumnUsage,
			Columns: reader.TableColumns + `column_name` + constraintColumns},
		{Schema: reader.InformationSchema, Name: "referential_constraints", Fill: fillReferentialConstraints, Columns: constraintColumns +
			`unique_constraint_catalog unique_constraint_schema unique_constraint_name match_option update_rule delete_rule`},
		{Schema: reader.InformationSchema, Name: "check_constraints", Fill: fillCheckConstraints, Columns: constraintColumns + `check_clause`},
		{Schema: reader.InformationSchema, Name: "assertions", Fill: fillAssertions, Columns: constraintColumns + `is_deferrable initially_deferred`},
	}
}

func setTiming(w reader.Row, t catalog.Timing) reader.Row {
	return w.YesNo("is_deferrable", t != catalog.NotDeferrable).YesNo("initially_deferred", t == catalog.InitiallyDeferred)
}

// eachNotNull visits the NOT NULL columns in sight, with the names under which PostgreSQL lists them as checks.
func eachNotNull(r *reader.Reader, t *catalog.Table, visit func(name string, c *catalog.Column)) {
	for place, c := range r.Columns(t) {
		if c.NotNull && t.Query == nil {
			visit(fmt.Sprintf("%d_%d_%d_not_null", t.Parent, t.ID, place), c)
		}
	}
}

func fillTableConstraints(r *reader.Reader) {
	for _, t := range r.Tables() {
		add := func(name, kind string, timing catalog.Timing) reader.Row {
			return setTiming(r.Add(), timing).Qualified("constraint", t.Parent, name).Object("table", t).Text("constraint_type", kind).YesNo("enforced", true)
		}
		for _, c := range r.Constraints(t) {
			if w := add(c.Name, c.Kind, c.Timing); c.Kind == "UNIQUE" {
				w.YesNo("nulls_distinct", !c.Index.NullsNotDistinct)
			}
		}
		eachNotNull(r, t, func(name string, _ *catalog.Column) { add(name, "CHECK", catalog.NotDeferrable) })
	}
}

func fillKeyColumnUsage(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, c := range r.Constraints(t) {
			if c.Check != nil {
				continue
			}
			for i, id := range c.Columns {
				w := r.Add().Qualified("constraint", t.Parent, c.Name).Object("table", t).
					Text("column_name", t.Column(id).Name).Int("ordinal_position", i+1)
				if c.Foreign == nil {
					continue
				}
				if _, index := r.ParentKey(c.Foreign); index != nil {
					w.Int("position_in_unique_constraint", slices.Index(reader.KeyColumns(index), c.Foreign.ParentColumns[i])+1)
				}
			}
		}
	}
}

// fillConstraintColumnUsage lists a foreign key under the table that it refers to.
func fillConstraintColumnUsage(r *reader.Reader) {
	for _, t := range r.Tables() {
		add := func(schema catalog.ID, name string, columns []catalog.ColumnID) {
			for _, id := range columns {
				r.Add().Object("table", t).Text("column_name", t.Column(id).Name).Qualified("constraint", schema, name)
			}
		}
		for _, c := range r.Constraints(t) {
			if c.Foreign == nil {
				add(t.Parent, c.Name, c.Columns)
			}
		}
		for _, ref := range r.Schema.ReferencesTo(t.ID) {
			if r.Rights.Owns(t) || r.SeesColumns(t, ref.Key.ParentColumns) && r.SeesColumns(ref.Child, ref.Key.Columns) {
				add(ref.Child.Parent, ref.Key.Name, ref.Key.ParentColumns)
			}
		}
	}
}

func fillReferentialConstraints(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, key := range t.ForeignKeys {
			if !r.SeesColumns(t, key.Columns) {
				continue
			}
			w := r.Add().Qualified("constraint", t.Parent, key.Name).Text("match_option", reader.Either(key.MatchFull, "FULL", "NONE")).
				Text("update_rule", reader.ActionNames[key.OnUpdate]).Text("delete_rule", reader.ActionNames[key.OnDelete])
			if parent, index := r.ParentKey(key); index != nil {
				w.Qualified("unique_constraint", parent.Parent, index.Name)
			}
		}
	}
}

func fillCheckConstraints(r *reader.Reader) {
	add := func(o catalog.Object, name, clause string) {
		if r.Rights.Owns(o) {
			r.Add().Qualified("constraint", o.Head().Parent, name).Text("check_clause", clause)
		}
	}
	clause := func(holder catalog.Object, source *catalog.Source) string {
		text := "(" + r.Expression(reader.Stored{Source: source, Holder: holder}) + ")"
		return reader.Either(r.AsPostgres(), text, "("+text+")")
	}
	for _, t := range r.Tables() {
		for _, check := range t.Checks {
			add(t, check.Name, clause(t, &check.Condition))
		}
		eachNotNull(r, t, func(name string, c *catalog.Column) { add(t, name, ast.QuoteIdent(c.Name)+" IS NOT NULL") })
	}
	for _, t := range reader.Objects[*catalog.Type](r, catalog.Types) {
		for _, check := range t.Checks {
			if !check.Inherited {
				add(t, check.Name, clause(t, &check.Condition))
			}
		}
	}
	for _, a := range reader.Objects[*catalog.Assertion](r, catalog.Assertions) {
		add(a, a.Name, clause(a, &a.Condition))
	}
}

func fillAssertions(r *reader.Reader) {
	for _, a := range reader.Objects[*catalog.Assertion](r, catalog.Assertions) {
		setTiming(r.Add(), a.Timing).Object("constraint", a)
	}
}
