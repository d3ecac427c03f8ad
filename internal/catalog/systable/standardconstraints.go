package systable

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

const constraintColumns = ` constraint_catalog constraint_schema constraint_name `

func standardConstraints() []definition {
	return []definition{
		{schema: informationSchema, name: "table_constraints", fill: fillTableConstraints,
			columns: constraintColumns + tableColumns + `constraint_type is_deferrable initially_deferred enforced nulls_distinct`},
		{schema: informationSchema, name: "key_column_usage", fill: fillKeyColumnUsage,
			columns: constraintColumns + tableColumns + `column_name ordinal_position:int position_in_unique_constraint:int`},
		{schema: informationSchema, name: "constraint_column_usage", fill: fillConstraintColumnUsage,
			columns: tableColumns + `column_name` + constraintColumns},
		{schema: informationSchema, name: "referential_constraints", fill: fillReferentialConstraints, columns: constraintColumns +
			`unique_constraint_catalog unique_constraint_schema unique_constraint_name match_option update_rule delete_rule`},
		{schema: informationSchema, name: "check_constraints", fill: fillCheckConstraints, columns: constraintColumns + `check_clause`},
		{schema: informationSchema, name: "assertions", fill: fillAssertions, columns: constraintColumns + `is_deferrable initially_deferred`},
	}
}

func (w row) timing(t catalog.Timing) row {
	return w.yesNo("is_deferrable", t != catalog.NotDeferrable).yesNo("initially_deferred", t == catalog.InitiallyDeferred)
}

// eachNotNull visits the NOT NULL columns in sight, with the names under which PostgreSQL lists them as checks.
func (r *Reader) eachNotNull(t *catalog.Table, visit func(name string, c *catalog.Column)) {
	for place, c := range r.columns(t) {
		if c.NotNull && t.Query == nil {
			visit(fmt.Sprintf("%d_%d_%d_not_null", t.Parent, t.ID, place), c)
		}
	}
}

func fillTableConstraints(r *Reader) {
	for _, t := range r.tables() {
		add := func(name, kind string, timing catalog.Timing) row {
			return r.add().qualified("constraint", t.Parent, name).object("table", t).text("constraint_type", kind).timing(timing).yesNo("enforced", true)
		}
		for _, c := range r.constraints(t) {
			if w := add(c.name, c.kind, c.timing); c.kind == "UNIQUE" {
				w.yesNo("nulls_distinct", !c.index.NullsNotDistinct)
			}
		}
		r.eachNotNull(t, func(name string, _ *catalog.Column) { add(name, "CHECK", catalog.NotDeferrable) })
	}
}

func fillKeyColumnUsage(r *Reader) {
	for _, t := range r.tables() {
		for _, c := range r.constraints(t) {
			if c.check != nil {
				continue
			}
			for i, id := range c.columns {
				w := r.add().qualified("constraint", t.Parent, c.name).object("table", t).
					text("column_name", t.Column(id).Name).int("ordinal_position", i+1)
				if c.foreign == nil {
					continue
				}
				if _, index := r.parentKey(c.foreign); index != nil {
					w.int("position_in_unique_constraint", slices.Index(keyColumns(index), c.foreign.ParentColumns[i])+1)
				}
			}
		}
	}
}

// fillConstraintColumnUsage lists a foreign key under the table that it refers to.
func fillConstraintColumnUsage(r *Reader) {
	for _, t := range r.tables() {
		add := func(schema catalog.ID, name string, columns []catalog.ColumnID) {
			for _, id := range columns {
				r.add().object("table", t).text("column_name", t.Column(id).Name).qualified("constraint", schema, name)
			}
		}
		for _, c := range r.constraints(t) {
			if c.foreign == nil {
				add(t.Parent, c.name, c.columns)
			}
		}
		for _, ref := range r.Schema.ReferencesTo(t.ID) {
			if r.rights.Owns(t) || r.seesColumns(t, ref.Key.ParentColumns) && r.seesColumns(ref.Child, ref.Key.Columns) {
				add(ref.Child.Parent, ref.Key.Name, ref.Key.ParentColumns)
			}
		}
	}
}

func fillReferentialConstraints(r *Reader) {
	for _, t := range r.tables() {
		for _, key := range t.ForeignKeys {
			if !r.seesColumns(t, key.Columns) {
				continue
			}
			w := r.add().qualified("constraint", t.Parent, key.Name).text("match_option", either(key.MatchFull, "FULL", "NONE")).
				text("update_rule", actionNames[key.OnUpdate]).text("delete_rule", actionNames[key.OnDelete])
			if parent, index := r.parentKey(key); index != nil {
				w.qualified("unique_constraint", parent.Parent, index.Name)
			}
		}
	}
}

func fillCheckConstraints(r *Reader) {
	add := func(o catalog.Object, name, clause string) {
		if r.rights.Owns(o) {
			r.add().qualified("constraint", o.Head().Parent, name).text("check_clause", clause)
		}
	}
	clause := func(source *catalog.Source) string { return "((" + r.sql(source) + "))" }
	for _, t := range r.tables() {
		for _, check := range t.Checks {
			add(t, check.Name, clause(&check.Condition))
		}
		r.eachNotNull(t, func(name string, c *catalog.Column) { add(t, name, ast.QuoteIdent(c.Name)+" IS NOT NULL") })
	}
	for _, t := range objects[*catalog.Type](r, catalog.Types) {
		for _, check := range t.Checks {
			if !check.Inherited {
				add(t, check.Name, clause(&check.Condition))
			}
		}
	}
	for _, a := range objects[*catalog.Assertion](r, catalog.Assertions) {
		add(a, a.Name, clause(&a.Condition))
	}
}

func fillAssertions(r *Reader) {
	for _, a := range objects[*catalog.Assertion](r, catalog.Assertions) {
		r.add().object("constraint", a).timing(a.Timing)
	}
}
