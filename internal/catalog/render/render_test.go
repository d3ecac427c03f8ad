package render_test

import (
	"context"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/session/sequence"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
)

var public = catalog.NewPath(catalog.DefaultCatalog, "public")

// define returns the catalog that results from statements that read no rows.
func define(t *testing.T, text string) *catalog.Snapshot {
	t.Helper()
	store := table.OpenMemory()
	defer store.Close()
	shared, err := live.Load(store, true, false)
	if err != nil {
		t.Fatal(err)
	}
	control := transaction.NewControl(store.NewTx(), false, false)
	defer control.Tx.Close()
	control.Enter(new(transaction.Mark))
	s := &ddl.Statement{
		Context: context.Background(), Editor: shared.NewEditor(control.Tx, control), Control: control, Store: store,
		Sequences: &sequence.Generator{Store: store, Tx: control.Tx}, Temporary: new(catalog.ID),
		Scope: binder.Env{Path: public, User: catalog.Administrator},
	}
	script, err := parser.Parse("CREATE SCHEMA s; CREATE TABLE u (a INT, c INT); CREATE SEQUENCE n; CREATE TYPE e AS ENUM ('x');" + text)
	for i := 0; err == nil && i < len(script.Statements); i++ {
		err = s.Run(script.Statements[i].Node)
	}
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s.Schema()
}

func TestViews(t *testing.T) {
	const rename, add = "ALTER TABLE t RENAME a TO z", "ALTER TABLE t ADD c INT"
	for _, c := range []struct{ query, change, want string }{
		{"select  A /* kept */ from T", "", "select  A /* kept */ from T"},
		{"SELECT a FROM t", `ALTER TABLE t RENAME TO "New"`, `SELECT a FROM "New"`},
		{"SELECT public.t.a, t.b FROM public.t", "ALTER TABLE t RENAME TO w", "SELECT t.a, t.b FROM w AS t"},
		{"SELECT x.a FROM t x", "ALTER TABLE t SET SCHEMA s", "SELECT x.a FROM s.t x"},
		{"SELECT a FROM t", "ALTER TABLE t RENAME TO w; CREATE TABLE t (a INT)", "SELECT a FROM w"},
		{"SELECT a FROM t JOIN u USING (a)", rename, "SELECT a FROM t AS t(a, b) JOIN u USING (a)"},
		{"SELECT q FROM t x (p, q ) WHERE q > 0", "ALTER TABLE t DROP a", "SELECT q FROM t AS x(q) WHERE q > 0"},
		{"SELECT * FROM t WHERE b > 0", add, "SELECT a, b FROM t WHERE b > 0"},
		{"SELECT c FROM t, u", add, "SELECT c FROM t AS t(a, b, c_), u"},
		{"SELECT * FROM t NATURAL JOIN u", add, "SELECT * FROM (SELECT a AS a, b AS b FROM t) AS t NATURAL JOIN u"},
		{"TABLE t", add, "SELECT * FROM (SELECT a AS a, b AS b FROM t) AS t"},
		{"TABLE t", rename, "SELECT * FROM t AS t(a, b)"},
		{"WITH t AS (SELECT a FROM t) SELECT a FROM t", "ALTER TABLE t RENAME TO w", "WITH t AS (SELECT a FROM w) SELECT a FROM t"},
		{"SELECT n.NEXTVAL AS i, currval('public.n'::regclass) AS j", `ALTER SEQUENCE n RENAME TO "it's"`,
			`SELECT "it's".NEXTVAL AS i, currval('"it''s"'::regclass) AS j`},
		{"SELECT 'x'::e AS i, CAST(NULL AS public.e[]) AS j", "ALTER TYPE e SET SCHEMA s", "SELECT 'x'::s.e AS i, CAST(NULL AS s.e[]) AS j"},
	} {
		setup := "CREATE TABLE t (a INT, b INT); CREATE VIEW v AS " + c.query + ";" + c.change
		schema := define(t, setup)
		v := schema.Find(catalog.PublicSchema, catalog.Relations, "v").(*catalog.View)
		got := render.Source(schema, public, &v.Query)
		if got != c.want {
			t.Errorf("%s; %s:\n got %s\nwant %s", c.query, c.change, got, c.want)
			continue
		}
		// OR REPLACE insists on the same columns.
		again := define(t, setup+"; CREATE OR REPLACE VIEW v AS "+got).Get(v.ID).(*catalog.View)
		if len(again.Columns) != len(v.Columns) {
			t.Errorf("%s has %d columns, want %d", got, len(again.Columns), len(v.Columns))
		}
	}
}

func TestChecks(t *testing.T) {
	const change = "; ALTER TABLE t RENAME a TO z; ALTER TABLE t RENAME b TO a; ALTER TABLE t RENAME TO w"
	for check, want := range map[string]string{
		"a BETWEEN t.b AND 9":                                  "z BETWEEN a AND 9",
		"EXISTS (SELECT 1 FROM u WHERE a = t.a AND c = b)":     "EXISTS (SELECT 1 FROM u WHERE a = w.z AND c = w.a)",
		"a IN (SELECT u.a FROM u) OR a < (SELECT 1 + b) * 100": "z IN (SELECT u.a FROM u) OR z < (SELECT 1 + w.a) * 100",
	} {
		schema := define(t, "CREATE TABLE t (a INT, b INT, CHECK ("+check+"))"+change)
		w := schema.Find(catalog.PublicSchema, catalog.Relations, "w").(*catalog.Table)
		if got := render.Source(schema, public, &w.Checks[0].Condition); got != want {
			t.Errorf("%s:\n got %s\nwant %s", check, got, want)
		}
	}
}

func TestZeroPathQualifiesEveryName(t *testing.T) {
	schema := define(t, "CREATE VIEW v AS SELECT a FROM u")
	v := schema.Find(catalog.PublicSchema, catalog.Relations, "v").(*catalog.View)
	if got, want := render.Source(schema, catalog.Path{}, &v.Query), "SELECT a FROM dba.public.u"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
