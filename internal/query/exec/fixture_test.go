package exec

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/optimizer"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// fixture is a database without the engine, so that tests can set what SQL
// cannot: the join method, the number of workers, the memory limit.
type fixture struct {
	Host // the methods that no test needs
	testing.TB
	store  *table.Store
	tx     *table.Tx
	schema *catalog.Snapshot
	stats  *stats.Cache
	nextID catalog.ID
	files  countingFS
}

func newFixture(t testing.TB) *fixture {
	store := table.OpenMemory()
	f := &fixture{TB: t, store: store, tx: store.NewTx(), schema: catalog.Initial, stats: stats.NewCache(store), nextID: catalog.FirstUserObjectID}
	f.files.FS = vfs.NewMemory()
	t.Cleanup(func() {
		f.tx.Close()
		f.check(store.Close())
	})
	return f
}

func (f *fixture) check(err error) {
	if err != nil {
		f.Helper()
		f.Fatal(err)
	}
}

func (f *fixture) Table(t *catalog.Table) (*table.Table, bool, error) {
	return f.store.Table(table.ID(t.Storage)), false, nil
}

func (f *fixture) Index(_ *catalog.Table, x *catalog.Index) (*table.Index, error) {
	return f.store.Index(table.IndexID(x.ID)), nil
}

// create stores the rows of a query as a table.
func (f *fixture) create(name, query string) {
	f.Helper()
	statement := f.bind(query)
	f.nextID++
	t := &catalog.Table{
		Header:  catalog.Header{ID: f.nextID, Parent: catalog.PublicSchema, Name: name, Owner: catalog.Administrator},
		Storage: f.nextID, Fields: len(statement.Columns), LastColumn: catalog.ColumnID(len(statement.Columns)),
	}
	for i, column := range statement.Columns {
		t.Columns = append(t.Columns, catalog.Column{ID: catalog.ColumnID(i + 1), Name: column.Name, Type: column.Type, Field: i})
	}
	rows, err := f.run(f.compile(statement), Env{})
	f.check(err)
	f.tx.Begin(table.TxOptions{})
	stored, err := f.tx.CreateTable(table.ID(t.ID), table.TableOptions{})
	f.check(err)
	var encoded []byte
	for _, row := range rows {
		encoded = value.AppendRow(encoded[:0], row)
		_, err := f.tx.Insert(f.Context(), stored, encoded, false)
		f.check(err)
	}
	f.check(f.tx.Commit(f.Context()))
	f.schema = f.schema.Put(t)
}

// index adds an index whose keys are the given columns of a table.
func (f *fixture) index(name string, unique bool, keys ...catalog.IndexKey) {
	t := f.schema.Find(catalog.PublicSchema, catalog.Relations, name).Copy().(*catalog.Table)
	f.nextID++
	t.Indexes = append(t.Indexes, &catalog.Index{ID: f.nextID, Name: fmt.Sprint("index", f.nextID), Keys: keys, Unique: unique})
	spec := table.IndexSpec{Unique: unique}
	for _, key := range keys {
		column := t.Column(key.Column)
		spec.Columns = append(spec.Columns, table.KeyColumn{Slot: column.Field, Kind: column.Type.Kind, Order: keyOrder(key)})
	}
	f.tx.Begin(table.TxOptions{})
	_, _, err := f.tx.CreateIndex(f.Context(), f.store.Table(table.ID(t.Storage)), table.IndexID(f.nextID), spec)
	f.check(err)
	f.check(f.tx.Commit(f.Context()))
	f.schema = f.schema.Put(t)
}

func (f *fixture) bind(query string) *plan.Statement {
	f.Helper()
	parsed, err := parser.ParseQuery(query)
	f.check(err)
	path := catalog.NewPath(catalog.DefaultCatalog, "public")
	statement, err := binder.Bind(&binder.Env{Catalog: f.schema, Path: path, User: catalog.Administrator}, parsed)
	f.check(err)
	return statement
}

func (f *fixture) optimize(query string) *plan.Statement {
	f.Helper()
	statement := f.bind(query)
	f.check(optimizer.Optimize(statement, optimizer.Env{Stats: f.stats}))
	return statement
}

func (f *fixture) compile(statement *plan.Statement) *Program {
	f.Helper()
	p, err := Compile(statement, Options{})
	f.check(err)
	return p
}

// complete fills in env, and begins a transaction that end ends.
func (f *fixture) complete(env *Env) (end func()) {
	if env.Context == nil {
		env.Context = context.Background()
	}
	f.tx.Begin(table.TxOptions{})
	env.Functions = &function.Context{Context: env.Context}
	env.Tx, env.Snapshot, env.Catalog, env.Host, env.TempFiles = f.tx, f.tx.Snapshot(env.Context), f.schema, f, &f.files
	return func() {
		env.Snapshot.Release()
		f.tx.Rollback()
	}
}

// run returns all the rows of one execution, and checks that it leaves no file open.
func (f *fixture) run(p *Program, env Env, args ...value.Value) (rows [][]value.Value, err error) {
	f.Helper()
	defer f.complete(&env)()
	err = p.Start(&env, args)
	for more := err == nil; more; {
		if more, err = p.Next(); more {
			rows = append(rows, p.Row(nil))
		}
	}
	if p.Close(); f.files.open != 0 {
		f.Fatalf("%d temporary files left open", f.files.open)
	}
	return rows, err
}

func (f *fixture) lines(p *Program, env Env, args ...value.Value) []string {
	f.Helper()
	rows, err := f.run(p, env, args...)
	f.check(err)
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = fmt.Sprint(row)
	}
	return lines
}

func sorted(lines []string) []string { return slices.Sorted(slices.Values(lines)) }

func expectSame(t testing.TB, what string, got, want []string) {
	t.Helper()
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || got[i] != want[i] {
			near := func(lines []string) string { return strings.Join(lines[i:min(i+3, len(lines))], " ") }
			t.Errorf("%s: got %d rows, want %d; from row %d got %s, want %s", what, len(got), len(want), i, near(got), near(want))
			return
		}
	}
}

// countingFS counts temporary files, and can fail to write them.
type countingFS struct {
	vfs.FS
	made, open int
	writeError error
}

type countedFile struct {
	vfs.File
	fs *countingFS
}

func (c *countingFS) CreateTemp() (vfs.File, error) {
	file, err := c.FS.CreateTemp()
	c.made++
	c.open++
	return countedFile{file, c}, err
}

func (f countedFile) WriteAt(b []byte, offset int64) (int, error) {
	if f.fs.writeError != nil {
		return 0, f.fs.writeError
	}
	return f.File.WriteAt(b, offset)
}

func (f countedFile) Close() error {
	f.fs.open--
	return f.File.Close()
}
