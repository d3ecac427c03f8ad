package client

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/systable/describe"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Object is something in the catalog that the user may know of.
type Object struct {
	Schema, Name, Kind, Comment string
	Owner                       string // for an index, its table
	IsSearched                  bool   // its name needs no schema
	Columns                     []string
}

// Objects lists what the current catalog holds, with the user's roles and the catalogs.
func Objects(ctx context.Context, conn Conn) ([]Object, error) {
	return readObjects(ctx, conn, `SELECT object_schema, object_name, kind, comment, coalesce(indexed_table, owner), is_searched, column_names
		FROM _system.solidgo_objects`)
}

// Databases lists what Conn.Use takes: the catalogs, and a server's other databases.
func Databases(ctx context.Context, conn Conn) ([]Object, error) {
	return readObjects(ctx, conn, `SELECT '', datname, 'catalog', pg_catalog.shobj_description(oid, 'pg_database'),
		pg_catalog.pg_get_userbyid(datdba), false, NULL FROM pg_catalog.pg_database`)
}

func readObjects(ctx context.Context, conn Conn, query string) (all []Object, err error) {
	err = Each(ctx, conn, query, func(row []value.Value) error {
		o := Object{Schema: textOf(row[0]), Name: textOf(row[1]), Kind: textOf(row[2]), Comment: textOf(row[3]), Owner: textOf(row[4]), IsSearched: row[5].Bool()}
		if !row[6].IsNull() {
			for _, name := range row[6].Elements() {
				o.Columns = append(o.Columns, textOf(name))
			}
		}
		all = append(all, o)
		return nil
	})
	return all, err
}

// textOf returns a text that outlasts its row, and is empty for NULL.
func textOf(v value.Value) string {
	if v.IsNull() {
		return ""
	}
	return strings.Clone(v.Text())
}

// Describe describes the object of a name, which is written as in SQL.
func Describe(ctx context.Context, conn Conn, name string) (d describe.Description, err error) {
	err = Each(ctx, conn, "SELECT pg_catalog.solidgo_describe("+ast.QuoteString(name)+")", func(row []value.Value) error {
		return json.Unmarshal([]byte(row[0].Text()), &d)
	})
	if refusal := d.Refusal; refusal != nil {
		err = &sqlerr.Error{Code: refusal.Code, Message: refusal.Message, Hint: refusal.Hint}
	}
	return d, err
}
