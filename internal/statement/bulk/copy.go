// Package bulk carries out COPY, and reads and writes its formats.
//
// COPY FROM is an insert whose rows come from a parser, so it has the rules and the speed of any
// other. COPY TO is a query whose result has one row for each line.
package bulk

import (
	"context"
	"io"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// MaxLineBytes bounds a line, or a row of the binary format.
const MaxLineBytes = 1 << 30

// Layout is what a client is told before any data.
type Layout struct {
	Format  codec.Format
	Columns int
}

// Client is the other end of a COPY. Its functions are called once the statement has passed its checks.
type Client struct {
	// Input returns the data of COPY FROM. A read should end when ctx does.
	Input func(ctx context.Context, l Layout) io.Reader
	// BeginOutput, unless nil, is called before COPY TO gives its first row.
	BeginOutput func(Layout)
	// MaxLineBytes, unless 0, is a lower bound than the package's.
	MaxLineBytes int
}

type clientKey struct{}

// WithClient returns a context under which COPY has a client.
func WithClient(ctx context.Context, c *Client) context.Context {
	return context.WithValue(ctx, clientKey{}, c)
}

// Run carries out COPY.
func Run(r statement.Request, node *ast.Copy) error {
	if s := r.Session(); s.InRoutine() || s.IsJob {
		return sqlerr.At(node.Offset(), sqlerr.FeatureNotSupported, "COPY is not supported in a routine, trigger or job")
	}
	o, err := readOptions(node)
	if err != nil {
		return err
	}
	client, _ := r.Context().Value(clientKey{}).(*Client)
	if client == nil {
		client = new(Client)
	}
	if node.From {
		return copyFrom(r, node, o, client)
	}
	return copyTo(r, node, o, client)
}

func findRelation(env *binder.Env, name ast.Name) (catalog.Object, error) {
	return env.Catalog.Lookup(env.Path, env.Catalog.RightsOf(env.User), catalog.Relations, env.Path.Wording(catalog.Relations, "table"), name)
}

// columnsOf returns the columns that a COPY lists, or else all that are stored and not generated.
func columnsOf(t *catalog.Table, names []ast.Ident) (columns []*catalog.Column, err error) {
	for i := 0; names == nil && i < len(t.Columns); i++ {
		if c := &t.Columns[i]; !c.Hidden && c.Generated == nil {
			columns = append(columns, c)
		}
	}
	for _, name := range names {
		switch c := t.ColumnOf(name); {
		case c == nil || c.Hidden:
			return nil, sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q of relation %q does not exist", name.Name, t.Name)
		case c.Generated != nil:
			err := sqlerr.At(name.Offset(), sqlerr.InvalidColumnReference, "column %q is a generated column", name.Name)
			err.Detail = "generated columns cannot be used in COPY"
			return nil, err
		case slices.Contains(columns, c):
			return nil, sqlerr.At(name.Offset(), sqlerr.DuplicateColumn, "column %q specified more than once", name.Name)
		default:
			columns = append(columns, c)
		}
	}
	return columns, nil
}

// exactName returns the identifier that means a column and no other.
func exactName(pos ast.Pos, c *catalog.Column) ast.Ident {
	name := ast.NewIdent(pos, c.Name)
	name.Exact = true
	return name
}
