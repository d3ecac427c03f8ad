package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/csvimport"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/shell"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

func (p *program) importCommand() *cobra.Command {
	var o csvimport.Options
	command := &cobra.Command{
		Use:   "import DATABASE FILE [TABLE]",
		Short: "Read a CSV file into a new or existing table, all or nothing",
		Long: "Read a CSV file into a new or existing table, all or nothing.\n\n" +
			"FILE may be - for standard input. Without TABLE, the table is named after the file.",
		Example: "  solidgo import app.db users.csv\n  solidgo import app.db export.csv sales --encoding windows-1250 --date-order dmy",
		Args:    takes(2, "DATABASE", "FILE", "TABLE"),
		RunE: func(command *cobra.Command, args []string) error {
			table, err := importTarget(args[1], args[2:])
			if err = cmp.Or(err, o.Validate()); err != nil {
				return err
			}
			p.started = true
			in := p.in
			if args[1] != "-" {
				file, err := os.Open(args[1])
				if err != nil {
					return err
				}
				defer file.Close()
				in = file
			}
			return p.withDatabase(command.Context(), args[0], func(conn client.Conn) error {
				return interruptibly(command.Context(), func(ctx context.Context) error {
					name := args[1]
					if name == "-" {
						name, in = "stdin", p.input(ctx)
					}
					return withSeekable(in, func(file *os.File, size int64) error { return p.importFile(ctx, conn, name, file, size, table, o) })
				})
			})
		},
	}
	flags := command.Flags()
	flags.StringVar(&o.Encoding, "encoding", "", "`name` of the file's encoding, if it is neither UTF-8 nor UTF-16")
	flags.Func("delimiter", "the `character` between fields, or tab (default: found from the file)", func(text string) error {
		if text == "tab" || text == `\t` {
			text = "\t"
		}
		if o.Delimiter, _ = utf8.DecodeRuneInString(text); utf8.RuneCountInString(text) != 1 || strings.ContainsAny(text, "\"\r\n\x00\ufffd") {
			return errors.New("it takes one character other than a quote or a line end, or the word tab")
		}
		return nil
	})
	flags.Func("skip", "the number of `lines` above the header (default: those of a title)", func(text string) error {
		lines, err := strconv.Atoi(text)
		o.Skip = &lines
		return err
	})
	flags.IntSliceVar(&o.SkipLines, "skip-line", nil, "pass over the rows at these `lines`, such as units or a total")
	flags.StringArrayVar(&o.SkipColumns, "skip-column", nil, "pass over this `column` of the file; may be repeated")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `mark`, . or , (default: found from the file)")
	flags.StringVar(&o.DateOrder, "date-order", "", "the `order` in dates such as 01/02/2024: dmy or mdy")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the first line is a row, and columns go by place")
	flags.StringArrayVar(&o.Null, "null", nil, "`text` that stands for NULL, as an empty field does; may be repeated")
	flags.StringArrayVar(&o.Text, "text", nil, "a `column` of a new table that is text whatever it holds; may be repeated")
	flags.StringVar(&o.EmptyRows, "empty-rows", "", "`keep` or skip the rows whose fields are all empty (default: found from the file)")
	flags.BoolVar(&o.Fill, "fill", false, "fill short rows with NULLs")
	flags.BoolVar(&o.LooseQuotes, "loose-quotes", false, "take a quote that is out of place as part of its field")
	return command
}

func importTarget(path string, given []string) (ast.Name, error) {
	if len(given) > 0 {
		name, err := parser.ParseName(given[0])
		if err != nil {
			return nil, fmt.Errorf("%q is not the name of a table; put double quotes around one with blanks or punctuation", given[0])
		}
		return name, nil
	}
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if path == "-" || stem == "" {
		return nil, errors.New("TABLE is missing")
	}
	return ast.Name{ast.NewIdent(0, stem)}, nil
}

// withSeekable gives work a file that can be read twice: in itself, or else a copy of it.
func withSeekable(in io.Reader, work func(file *os.File, size int64) error) error {
	if file, ok := in.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return work(file, info.Size())
		}
	}
	file, err := os.CreateTemp("", "solidgo-import-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	size, err := io.Copy(file, in)
	if err != nil {
		return err
	}
	return work(file, size)
}

func (p *program) importFile(ctx context.Context, conn client.Conn, name string, file io.ReadSeeker, size int64, table ast.Name, o csvimport.Options) error {
	bar := progressbar.NewOptions64(max(1, csvimport.Passes*size),
		progressbar.OptionSetWriter(p.messages), progressbar.OptionSetVisibility(isTerminal(p.messages)),
		progressbar.OptionSetDescription("importing"), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	var notes []string
	o.Note, o.Progress = func(text string) { notes = append(notes, text) }, progress{bar}
	rows, err := csvimport.Import(ctx, conn, file, table, o)
	_ = bar.Finish()
	for _, note := range notes {
		fmt.Fprintln(p.messages, "note:", output.Escape(note))
	}
	if err != nil {
		shell.Report(p.messages, name, err)
		return shell.ErrReported
	}
	fmt.Fprintf(p.messages, "Imported %s into %s.\n", output.Count(rows, "row"), output.Escape(table.String()))
	return nil
}

// progress counts bytes into a progress bar. It drops the bar's errors, so that one that
// cannot be drawn does not fail the import.
type progress struct{ bar *progressbar.ProgressBar }

func (p progress) Write(data []byte) (int, error) {
	_ = p.bar.Add(len(data))
	return len(data), nil
}
