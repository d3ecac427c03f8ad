package engine

import (
	"context"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// schemaClient is a session whose catalog a test can see.
type schemaClient struct {
	*Session
	t *testing.T
}

func newSchemaClient(t *testing.T) schemaClient {
	db, err := Open(Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return schemaClient{&Session{db: db}, t}.another()
}

func (c schemaClient) another() schemaClient {
	s, err := c.db.Connect(SessionOptions{})
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() { s.Close() })
	return schemaClient{s, c.t}
}

// expect runs SQL, which must end with that SQLSTATE or, for "", succeed.
func (c schemaClient) expect(code, text string, args ...value.Value) {
	c.t.Helper()
	script, err := c.Prepare(text)
	if err == nil {
		_, err = c.Exec(context.Background(), script, args)
	}
	if code == "" && err != nil || code != "" && !sqlerr.Is(err, code) {
		c.t.Errorf("%s: got %v, want SQLSTATE %q", text, err, code)
	}
}

func (c schemaClient) find(space catalog.Namespace, name ...string) catalog.Object {
	return c.state.Editor.Snapshot().Resolve(c.state.Settings.Path, space, name)
}

func (c schemaClient) put(o catalog.Object) {
	c.t.Helper()
	ctx := context.Background()
	var mark transaction.Mark
	alone := c.state.Control.Enter(&mark)
	err := c.state.Editor.Edit(func() (err error) {
		if h := o.Head(); h.ID == catalog.NoID {
			if h.ID, err = c.state.Editor.NewID(); err != nil {
				return err
			}
		}
		return c.state.Editor.Put(ctx, o)
	})
	if err := c.state.Control.Leave(ctx, &mark, alone, err); err != nil {
		c.t.Fatal(err)
	}
}

// user makes a user and returns its session.
func (c schemaClient) user(name string) schemaClient {
	role := &catalog.Role{Header: catalog.Header{Name: name, Owner: catalog.Administrator}, User: true}
	c.put(role)
	other := c.another()
	other.state.Settings.Login, other.state.Settings.Path = role.ID, catalog.NewPath(catalog.DefaultCatalog, name)
	return other
}

func (c schemaClient) grant(p catalog.Privilege, on catalog.Object, column catalog.ColumnID, to schemaClient) {
	on = on.Copy()
	h := on.Head()
	h.Grants = append(h.Grants, catalog.Grant{Privilege: p, Column: column, Grantee: to.state.Settings.Login, Grantor: h.Owner})
	c.put(on)
}

func TestSchemaChangesNeedPrivileges(t *testing.T) {
	dba := newSchemaClient(t)
	ann, bob := dba.user("ann"), dba.user("bob")
	ann.expect("", `CREATE TABLE t (id SERIAL PRIMARY KEY, code INT UNIQUE); CREATE INDEX i ON t (code);
		CREATE VIEW v AS SELECT 1 AS a; CREATE DOMAIN d INT; CREATE SCHEMA hers; CREATE TEMP TABLE scratch (a INT)`)
	for _, text := range []string{
		"CREATE TABLE ann.u (a INT)", "CREATE TABLE public.u (a INT)", "CREATE DOMAIN hers.e INT", "CREATE CATALOG c",
		"CREATE INDEX ON ann.t (id)", "CREATE OR REPLACE VIEW ann.v AS SELECT 2 AS a",
		"CREATE TABLE u (a INT REFERENCES ann.t)", "CREATE TABLE u (LIKE ann.t)", "CREATE TABLE u AS TABLE ann.t",
		"CREATE TABLE u (a INT CHECK (a IN (SELECT id FROM ann.t)))", "CREATE TABLE u (a INT DEFAULT nextval('ann.t_id_seq'))",
		"ALTER TABLE ann.t ADD x INT", "ALTER TABLE ann.t OWNER TO bob", "ALTER INDEX ann.i RENAME TO j",
		"ALTER SEQUENCE ann.t_id_seq RESTART", "ALTER DOMAIN ann.d SET NOT NULL", "ALTER SCHEMA hers RENAME TO his",
		"ALTER DATABASE dba SET READ_COMMITTED_SNAPSHOT OFF", "COMMENT ON COLUMN ann.t.id IS ''", "TRUNCATE ann.t",
		"DROP TABLE ann.t", "DROP INDEX ann.i", "DROP VIEW ann.v", "DROP SCHEMA hers", "DROP SCHEMA public",
	} {
		bob.expect(sqlerr.InsufficientPrivilege, text)
	}
	ann.expect(sqlerr.InsufficientPrivilege, "CREATE SCHEMA bob")
	ann.expect(sqlerr.InsufficientPrivilege, "ALTER SCHEMA hers RENAME TO bob")
	ann.expect(sqlerr.InsufficientPrivilege, "ALTER TABLE t OWNER TO dba")
	ann.expect(sqlerr.InsufficientPrivilege, "ALTER TABLE t SET SCHEMA public")

	dba.grant(catalog.References, ann.find(catalog.Relations, "t"), 2, bob)
	dba.grant(catalog.Truncate, ann.find(catalog.Relations, "t"), 0, bob)
	dba.grant(catalog.Create, dba.db.catalog.Snapshot().Find(catalog.DefaultCatalog, catalog.Schemas, "hers"), 0, bob)
	bob.expect(sqlerr.InsufficientPrivilege, "CREATE TABLE u (a INT REFERENCES ann.t (id))")
	bob.expect("", "CREATE TABLE hers.u (a INT REFERENCES ann.t (code)); TRUNCATE ann.t CASCADE")
	bob.expect(sqlerr.InsufficientPrivilege, "TRUNCATE ann.t RESTART IDENTITY CASCADE")
	ann.expect(sqlerr.InsufficientPrivilege, "TRUNCATE t CASCADE")
	ann.expect("", "DROP TABLE hers.u")

	dba.expect("", "ALTER TABLE ann.t MODIFY SCHEMA bob")
	bob.expect("", "ALTER SEQUENCE t_id_seq RESTART; ALTER TABLE t DROP code")
	ann.expect(sqlerr.InsufficientPrivilege, "DROP TABLE bob.t")
	if grants := bob.find(catalog.Relations, "t").Head().Grants; len(grants) != 1 || grants[0].Grantor != bob.state.Settings.Login {
		t.Errorf("got the grants %+v, want only TRUNCATE, from the new owner", grants)
	}
}

func TestChecksOnOtherTablesNeedReferences(t *testing.T) {
	dba := newSchemaClient(t)
	ann, bob := dba.user("ann"), dba.user("bob")
	ann.expect("", "CREATE TABLE t (id INT)")
	dba.grant(catalog.Select, ann.find(catalog.Relations, "t"), 0, bob)
	bob.expect("", "CREATE VIEW v AS SELECT 1 AS id; CREATE TABLE u (a INT CHECK (a IN (SELECT id FROM v)))")
	const changes = "ALTER TABLE u ADD CHECK (a IN (SELECT id FROM ann.t))"
	const replaces = "CREATE OR REPLACE VIEW v AS SELECT id FROM ann.t"
	bob.expect(sqlerr.InsufficientPrivilege, changes)
	bob.expect(sqlerr.InsufficientPrivilege, replaces)
	dba.grant(catalog.References, ann.find(catalog.Relations, "t"), 0, bob)
	bob.expect("", changes+";"+replaces)
}

func TestComments(t *testing.T) {
	c := newSchemaClient(t)
	c.expect("", `CREATE TABLE t (id INT PRIMARY KEY CONSTRAINT sane CHECK (id > 0), up INT REFERENCES t);
		CREATE VIEW v AS SELECT id FROM t;
		COMMENT ON TABLE t IS 'old'; COMMENT ON TABLE t IS NULL; COMMENT ON COLUMN public.v.id IS 'view column';
		COMMENT ON INDEX t_pkey IS 'index'; COMMENT ON CONSTRAINT sane ON t IS 'check'; COMMENT ON CONSTRAINT t_up_fkey ON t IS 'key';
		COMMENT ON VIEW v IS 'view'`)
	c.expect("", "COMMENT ON COLUMN t.up IS $1", value.NewText("it's bound"))
	c.expect("", "CREATE OR REPLACE VIEW v AS SELECT id, up FROM t")
	c.expect("", "CREATE TABLE copied (LIKE t INCLUDING COMMENTS); BEGIN; COMMENT ON COLUMN t.up IS 'undone'; ROLLBACK")
	c.expect(sqlerr.UndefinedColumn, "COMMENT ON COLUMN t.none IS ''")
	c.expect(sqlerr.WrongObjectType, "COMMENT ON TABLE v IS ''")
	table, view := c.find(catalog.Relations, "t").(*catalog.Table), c.find(catalog.Relations, "v").(*catalog.View)
	for i, pair := range [][2]string{
		{table.Comment, ""}, {table.Columns[1].Comment, "it's bound"}, {table.PrimaryKey().Comment, "index"},
		{table.Checks[0].Comment, "check"}, {table.ForeignKeys[0].Comment, "key"},
		{view.Comment, "view"}, {view.Columns[0].Comment, "view column"},
		{c.find(catalog.Relations, "copied").(*catalog.Table).Columns[1].Comment, "it's bound"},
	} {
		if pair[0] != pair[1] {
			t.Errorf("comment %d is %q, want %q", i, pair[0], pair[1])
		}
	}
}

func TestCheapChangesKeepTheStorage(t *testing.T) {
	c := newSchemaClient(t)
	c.expect("", `CREATE TABLE t (a INT PRIMARY KEY, b VARCHAR(5), c NUMERIC(5,2), d INT); INSERT INTO t VALUES (1, 'x', 1, 1);
		ALTER TABLE t ADD e TIMESTAMPTZ NOT NULL DEFAULT now(), DROP d, ALTER a TYPE BIGINT, ALTER b TYPE TEXT, ALTER c TYPE NUMERIC(9,2)`)
	if table := c.find(catalog.Relations, "t").(*catalog.Table); table.Storage != table.ID {
		t.Error("the table was rewritten")
	}
}

func TestClosingFreesTemporaryStorage(t *testing.T) {
	c := newSchemaClient(t)
	other := c.another()
	other.expect("", "CREATE GLOBAL TEMPORARY TABLE g (a INT); INSERT INTO g VALUES (1); CREATE TEMP TABLE t (a SERIAL)")
	rows, err := other.state.StorageOf(t.Context(), other.find(catalog.Relations, "g").(*catalog.Table))
	if err != nil || rows.Rows() != 1 {
		t.Fatalf("the session has no rows of its own: %v", err)
	}
	private := rows.ID()
	temporary, sequence := other.find(catalog.Relations, "t").Head().ID, other.find(catalog.Relations, "t_a_seq").Head().ID
	if err := other.Close(); err != nil {
		t.Fatal(err)
	}
	if store := c.db.store; store.Table(private) != nil || store.Table(table.ID(temporary)) != nil || store.Counter(table.CounterID(sequence)) != nil {
		t.Error("the closed session's storage is still there")
	}
}
