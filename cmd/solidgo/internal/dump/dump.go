// Package dump writes a database as a script that restores it.
//
// The script makes what rows need, loads them, and only then adds indexes, views,
// constraints and triggers. So no cycle among tables matters, and no trigger fires.
// Objects come by name wherever they may, so equal databases have equal dumps.
package dump

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Header is the first line of a dump.
const Header = "-- SolidGo database dump"

type dumper struct {
	ddltext.Deparser
	conn     *client.Embedded
	out      *bufio.Writer
	warnings io.Writer
	err      error // the first failure

	objects []catalog.Object // all that last, by name
	made    map[catalog.ID]bool
	// late holds the statements that come after the rows: defaults and checks that need other
	// objects, or that rows may break.
	late []string
	// broken holds the checks that some row would break.
	broken map[*catalog.Check]bool
	// impossible gives the reason for each index that the script leaves out.
	impossible map[*catalog.Index]string
	// unrefreshed lists, as they were made, the materialized views that get their rows once they have their owners.
	unrefreshed []*catalog.Table
	// members has the memberships of roles that the script has granted so far.
	members *catalog.Snapshot
}

// Write dumps the database as of one moment. With schemaOnly it leaves out the rows and the positions of sequences.
// It writes a line to warnings for each index that it leaves out.
func Write(ctx context.Context, conn *client.Embedded, out, warnings io.Writer, schemaOnly bool) error {
	view, err := conn.View()
	if err != nil {
		return err
	}
	if !view.Rights.IsAdmin() {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "only an administrator may dump the database")
	}
	// Without indexes, rows come in the order in which they are stored.
	if err := client.Run(ctx, conn, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL enable_indexscan = off; SET LOCAL timezone = 'UTC'"); err != nil {
		return err
	}
	d := &dumper{conn: conn, out: bufio.NewWriterSize(out, 64<<10), warnings: warnings, made: make(map[catalog.ID]bool)}
	d.Deparser = ddltext.Deparser{Schema: view.Schema, Path: catalog.NewPath(catalog.DefaultCatalog, "public")}
	d.listObjects()
	if d.broken = make(map[*catalog.Check]bool); !schemaOnly {
		d.findBrokenChecks(ctx)
	}
	d.findImpossibleIndexes(ctx, schemaOnly)

	d.out.WriteString(Header + "\n\n")
	d.write("BEGIN")
	d.write("SET LOCAL timezone = 'UTC'")
	d.write("SET LOCAL search_path = public")
	d.write("SET LOCAL catalog = ", catalog.Initial.NameOf(catalog.DefaultCatalog))
	d.writeRoles()
	d.writeNamespaces()
	d.writeFoundations()
	if !schemaOnly {
		d.writeRows(ctx)
		d.writePositions(ctx)
	}
	d.writeDerived()
	d.writeTriggers()
	d.writeComments()

	if now, err := conn.View(); err != nil || now.Schema != view.Schema {
		d.fail(cmp.Or(err, errors.New("the schema changed during the dump")))
	}
	if d.err == nil {
		d.write("\nCOMMIT")
	}
	return cmp.Or(d.err, d.out.Flush(), conn.Rollback())
}

func (d *dumper) fail(err error) { d.err = cmp.Or(d.err, err) }

// write writes the parts as one statement.
func (d *dumper) write(parts ...string) {
	for _, part := range parts {
		d.out.WriteString(part)
	}
	d.out.WriteString(";\n")
}

// define writes the parts as one statement of a dialect.
func (d *dumper) define(in dialect.Dialect, parts ...string) {
	d.write(ddltext.In(in, strings.Join(parts, "")))
}

// later keeps a statement that gives an object a default or a check until the rows are there.
func (d *dumper) later(source *catalog.Source, statement string) {
	d.late = append(d.late, ddltext.In(source.Dialect, statement))
}

func (d *dumper) listObjects() {
	names := make(map[catalog.ID]string)
	for o := range d.Schema.All() {
		if !d.isTemporary(o) {
			d.objects, names[o.Head().ID] = append(d.objects, o), d.Name(o)+" "+o.Kind()
		}
	}
	// The objects of the dialect solid come first, since it makes none whose name differs from another's only in case.
	slices.SortFunc(d.objects, func(a, b catalog.Object) int {
		return cmp.Or(cmp.Compare(a.Head().Dialect, b.Head().Dialect), strings.Compare(names[a.Head().ID], names[b.Head().ID]))
	})
}

func (d *dumper) isTemporary(o catalog.Object) bool {
	if schema, ok := o.(*catalog.Schema); ok {
		return schema.Temporary
	}
	return o != nil && d.isTemporary(d.Schema.Get(o.Head().Parent))
}

// all lists the objects of one Go type.
func all[T catalog.Object](d *dumper) (found []T) {
	for _, o := range d.objects {
		if o, ok := o.(T); ok {
			found = append(found, o)
		}
	}
	return found
}
