package shell

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/dump"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

const maxIncludeDepth = 32

// RunFile runs a script. A fault in its encoding is found before any of it runs.
func (s *Shell) RunFile(ctx context.Context, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		if err := textfile.Verify(file, s.Encoding); err != nil {
			Report(s.Messages, path, err)
			return ErrReported
		}
	}
	return s.runScript(ctx, &source{name: path}, file, s.Encoding)
}

// RunCommand runs the text of a -c.
func (s *Shell) RunCommand(ctx context.Context, text string) error {
	return s.runScript(ctx, &source{name: "command", kind: commandLine}, strings.NewReader(text), "utf-8")
}

// RunStdin runs standard input as a script.
func (s *Shell) RunStdin(ctx context.Context) error {
	return s.runScript(ctx, &source{name: stdinName, kind: standardInput}, s.Stdin(ctx), s.Encoding)
}

func (s *Shell) runScript(ctx context.Context, from *source, in io.Reader, encoding string) error {
	if s.depth == maxIncludeDepth {
		return fmt.Errorf("scripts include one another more than %d deep", maxIncludeDepth)
	}
	s.depth++
	defer func() { s.depth-- }()

	text, err := textfile.NewReader(in, encoding)
	if err != nil {
		Report(s.Messages, from.name, err)
		return ErrReported
	}
	from.NextLine = func(need script.Need) (string, error) {
		line, err := text.Line()
		if need == script.Start && strings.HasPrefix(line, "-- PostgreSQL database") {
			from.isDump, from.isForeign = true, true
		} else if need == script.Start && strings.HasPrefix(line, dump.Header) {
			if from.isDump = true; s.Conn.Dialect() != dialect.Solid {
				err = fmt.Errorf("a dump says which dialect each definition has, and is itself written in %s; restore it with --dialect %[1]s", dialect.Solid)
			}
		}
		return line, err
	}
	for empty := true; ; empty = false {
		item, err := s.next(from)
		switch {
		case err == io.EOF && empty:
			fmt.Fprintf(s.Messages, "note: %s has no statements\n", output.Escape(from.name))
			return nil
		case err == io.EOF && from.isForeign:
			return client.Run(ctx, s.Conn, "RESET search_path") // pg_dump leaves it empty
		case err == io.EOF:
			return nil
		case err != nil:
			Report(s.Messages, from.name, err)
			return ErrReported
		}
		if err := s.survive(ctx, s.run(ctx, from, item)); err != nil {
			return err
		}
	}
}
