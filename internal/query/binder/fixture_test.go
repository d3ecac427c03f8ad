package binder

import (
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The users of the fixture. owner owns everything in it.
const (
	owner catalog.ID = catalog.FirstUserObjectID + iota
	reader
)

// fixture is a schema that is built without the engine.
type fixture struct {
	testing.TB
	Env
	lastID catalog.ID
}

func newFixture(t testing.TB) *fixture {
	f := &fixture{TB: t, lastID: reader}
	f.Env = Env{Catalog: catalog.Initial, Path: catalog.NewPath(catalog.DefaultCatalog, "public"), User: owner}
	f.put(&catalog.Role{Header: catalog.Header{ID: owner, Name: "owner"}, User: true})
	f.put(&catalog.Role{Header: catalog.Header{ID: reader, Name: "reader"}, User: true})
	f.table("t", "id int", "name varchar(10)", "price numeric(6,2)", "day date", "doc jsonb")
	return f
}

func (f *fixture) put(o catalog.Object) { f.Catalog = f.Catalog.Put(o) }

func (f *fixture) header(name string) catalog.Header {
	f.lastID++
	return catalog.Header{ID: f.lastID, Parent: catalog.PublicSchema, Name: name, Owner: f.User}
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// table adds a table whose first column is its primary key.
func (f *fixture) table(name string, columns ...string) *catalog.Table {
	t := &catalog.Table{Header: f.header(name)}
	for i, definition := range columns {
		name, typeName, _ := strings.Cut(definition, " ")
		written, err := parser.ParseType(typeName)
		f.must(err)
		resolved, err := ResolveType(&f.Env, written)
		f.must(err)
		t.Columns = append(t.Columns, catalog.Column{ID: catalog.ColumnID(i + 1), Name: name, Type: resolved, Field: i, NotNull: i == 0})
	}
	t.Indexes = []*catalog.Index{{Name: name + "_pkey", Keys: []catalog.IndexKey{{Column: 1}}, Unique: true, Origin: catalog.PrimaryKey}}
	f.put(t)
	return t
}

func (f *fixture) view(name, query string) (*catalog.View, error) {
	q, err := parser.ParseQuery(query)
	f.must(err)
	v := &catalog.View{Header: f.header(name)}
	if v.Query, v.Columns, err = DefineView(&f.Env, &ast.StoredQuery{Source: ast.Source{Text: query}, Query: q}, nil); err == nil {
		f.put(v)
	}
	return v, err
}

func (f *fixture) stored(text string) *ast.StoredExpr {
	e, err := parser.ParseExpr(text)
	f.must(err)
	return &ast.StoredExpr{Source: ast.Source{Text: text}, Expr: e}
}

func (f *fixture) parse(sql string) ast.Statement {
	f.Helper()
	script, err := parser.Parse(sql)
	f.must(err)
	return script.Statements[0].Node
}

func (f *fixture) bind(sql string) (*plan.Statement, error) {
	f.Helper()
	return Bind(&f.Env, f.parse(sql))
}

func codeOf(err error) string {
	if err == nil {
		return ""
	}
	return sqlerr.From(err).Code
}
