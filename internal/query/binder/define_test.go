package binder

import (
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func TestCheckSurvivesRenames(t *testing.T) {
	f := newFixture(t)
	table := f.table("old", "a int", "b int", "c int")
	source, subqueries, err := DefineCheck(&f.Env, table, f.stored("old.c > 0"))
	f.must(err)
	want := []catalog.Dependency{{Object: table.ID}, {Object: table.ID, Column: 3}}
	if got := source.Dependencies(); subqueries || !slices.Equal(got, want) {
		t.Fatalf("subqueries = %t, dependencies = %v", subqueries, got)
	}

	changed := table.Copy().(*catalog.Table)
	changed.Name, changed.Checks = "new", []*catalog.Check{{Name: "positive", Condition: source}}
	changed.Columns = slices.Delete(changed.Columns, 1, 2)
	changed.Columns[0].Name, changed.Columns[1].Name = "c", "z"
	rules, err := BindRules(&f.Env, changed)
	f.must(err)
	if got := rules.Checks[0].Condition.(*plan.Compare).Left.(*plan.Ref).Slot; got != rules.Row[1] {
		t.Errorf("the check reads slot %d, want %d", got, rules.Row[1])
	}
}

func TestGeneratedColumnsAreOrderedByUse(t *testing.T) {
	f := newFixture(t)
	table := f.table("g", "a int", "b int", "c int")
	generate := func(position int, text string) {
		source, _, err := DefineGenerated(&f.Env, table, f.stored(text), integerType)
		f.must(err)
		table.Columns[position].Generated = &source
	}
	generate(1, "c + 1")
	generate(2, "a + 1")
	rules, err := BindRules(&f.Env, table)
	f.must(err)
	if first, second := rules.Generated[0].Column, rules.Generated[1].Column; first != 2 || second != 1 {
		t.Errorf("computed in the order %d, %d", first, second)
	}
	generate(2, "b + 1")
	if _, err := BindRules(&f.Env, table); codeOf(err) != sqlerr.InvalidObjectDefinition {
		t.Errorf("a cycle gave %v", err)
	}
}

func TestGeneratedExpressionIsImmutable(t *testing.T) {
	f := newFixture(t)
	table := f.table("g", "at timestamptz")
	for text, want := range map[string]string{
		"at > '2020-01-01 00:00Z'": "",
		"at > '2020-01-01 00:00'":  "", // the literal is fixed in the zone of the definition
		"at > '2020-01-01'::date":  sqlerr.InvalidObjectDefinition,
		"at::date":                 sqlerr.InvalidObjectDefinition,
		"random()":                 sqlerr.InvalidObjectDefinition,
		"(SELECT 1)":               sqlerr.FeatureNotSupported,
		"max(at)":                  sqlerr.GroupingError,
	} {
		if _, _, err := DefineGenerated(&f.Env, table, f.stored(text), value.Type{}); codeOf(err) != want {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestMaterializedViewIsReadOnly(t *testing.T) {
	f := newFixture(t)
	f.table("kept", "id int").Query = &catalog.Source{Text: "SELECT 1"}
	for sql, want := range map[string]string{
		"SELECT id FROM kept":            "",
		"SELECT id FROM kept FOR UPDATE": sqlerr.WrongObjectType,
		"INSERT INTO kept VALUES (1)":    sqlerr.WrongObjectType,
		"DELETE FROM kept":               sqlerr.WrongObjectType,
	} {
		if _, err := f.bind(sql); codeOf(err) != want {
			t.Errorf("%s: got %v, want %q", sql, err, want)
		}
	}
}
