package shell

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/catalog/systable/describe"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// listings gives the kinds of object that each command lists.
var listings = map[string][]string{
	`\d`: {"table", "view", "materialized view", "sequence"}, `\dt`: {"table"}, `\dv`: {"view", "materialized view"},
	`\dm`: {"materialized view"}, `\di`: {"index"}, `\ds`: {"sequence"}, `\df`: {"procedure", "function"}, `\dT`: {"type"},
	`\dn`: {"schema"}, `\du`: {"user", "role"}, `\l`: {"catalog"},
}

func (s *Shell) list(ctx context.Context, kinds []string, pattern string) error {
	pattern = cmp.Or(ast.Fold(strings.ReplaceAll(pattern, `"`, "")), "*")
	if _, err := path.Match(pattern, ""); err != nil {
		return fmt.Errorf("invalid pattern %q", pattern)
	}
	matches := func(name string) bool {
		// To path.Match a slash is special, and in a name it is not.
		matched, _ := path.Match(strings.ReplaceAll(pattern, "/", "\x00"), strings.ReplaceAll(ast.Fold(name), "/", "\x00"))
		return matched
	}
	read := client.Objects
	if kinds[0] == "catalog" {
		read = client.Databases
	}
	objects, err := read(ctx, s.Conn)
	if err != nil {
		return err
	}
	var rows [][]string
	for _, o := range objects {
		if slices.Contains(kinds, o.Kind) && (matches(o.Name) || strings.Contains(pattern, ".") && matches(o.Schema+"."+o.Name)) {
			rows = append(rows, []string{o.Schema, o.Name, o.Kind, o.Owner, o.Comment})
		}
	}
	header := []string{"schema", "name", "kind", "owner", "comment"}
	slices.SortFunc(rows, slices.Compare)
	switch kinds[0] {
	case "index":
		header[3] = "table"
	case "schema", "user", "catalog":
		header = header[1:]
		for i := range rows {
			rows[i] = rows[i][1:]
		}
	}
	return s.printTexts(header, rows)
}

// printTexts prints a result of the shell's own, as records only if those were asked for.
func (s *Shell) printTexts(header []string, rows [][]string) error {
	printer := *s.Printer
	if printer.Expansion == output.ExpandWide {
		printer.Expansion = output.ExpandNever
	}
	_, err := printer.Print(output.Texts(header, rows))
	return err
}

func (s *Shell) describe(ctx context.Context, name string) error {
	d, err := client.Describe(ctx, s.Conn, name)
	if err != nil {
		return err
	}
	if d.Columns != nil {
		// The definition has no place in CSV or JSON.
		if err := s.printColumns(d); err != nil || s.Printer.Format != output.Table {
			return err
		}
	}
	for line := range strings.Lines(strings.Join(d.Definition, "\n")) {
		if err := printLine(s.Printer.Target(), output.Escape(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    "))); err != nil {
			return err
		}
	}
	return nil
}

func (s *Shell) printColumns(d describe.Description) error {
	var rows [][]string
	for _, c := range d.Columns {
		nullable := ""
		if c.NotNull {
			nullable = "not null"
		}
		rows = append(rows, []string{c.Name, c.Type, nullable, c.Default, c.Comment})
	}
	if s.Printer.Format == output.Table {
		fmt.Fprintln(s.Printer.Target(), output.Escape(d.Title))
	}
	return s.printTexts([]string{"column", "type", "nullable", "default", "comment"}, rows)
}
