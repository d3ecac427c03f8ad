package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var copyPlace = regexp.MustCompile(`^\s*((?:'[^']*')+|"[^"]*"|[^\s;]+)(.*)`)

// cutCopy makes a statement of the argument of \copy, and returns the file or stream that it names.
func (s *Shell) cutCopy(argument string) (text, place string, isFrom bool, err error) {
	scanner, depth := s.grammar().NewScanner(argument), 0
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		switch isFrom = token.Text == "from"; {
		case token.Kind == parser.Symbol:
			depth += strings.Count(token.Text, "(") - strings.Count(token.Text, ")")
		case token.Kind == parser.Word && depth == 0 && token.Pos > 0 && (isFrom || token.Text == "to"):
			stream := " STDOUT"
			if isFrom {
				stream = " STDIN"
			}
			if rest := copyPlace.FindStringSubmatch(argument[token.End:]); rest != nil {
				return s.interpolate("COPY " + argument[:token.End] + stream + rest[2]), s.expand(rest[1]), isFrom, nil
			}
		}
	}
	return "", "", false, errors.New(`write \copy TABLE [(COLUMNS)] from FILE [OPTIONS], or \copy TABLE or (QUERY) to FILE [OPTIONS]`)
}

// copyCommand carries out \copy.
func (s *Shell) copyCommand(ctx context.Context, from *source, argument string) error {
	defer s.showTime(time.Now())
	text, place, isFrom, err := s.cutCopy(argument)
	if err != nil {
		return err
	}
	stream := strings.ToLower(place)
	isInline := stream == "stdin" || stream == "stdout" || stream == "pstdin" && from.kind == standardInput
	switch {
	case stream == "program":
		return sqlerr.Hinted(sqlerr.Unsupported(`\copy with a program`), "pipe the program to or from solidgo -c, with stdin or stdout as the file")
	case from.Unfinished() != "":
		return errors.New(`\copy cannot stand inside a statement`)
	}
	parsed, err := s.grammar().Parse(text)
	if err == nil && len(parsed.Statements) > 1 {
		err = errors.New(`\copy takes the rest of its line`)
	}
	if err != nil {
		if isFrom && isInline && !from.Typed {
			(&scriptRows{from: from}).skip(ctx)
		}
		return err
	}
	switch node := parsed.Statements[0].Node.(*ast.Copy); {
	case isFrom && isInline:
		return s.copyFromScript(ctx, from, text, node)
	case isFrom && stream == "pstdin":
		return s.copyFromFile(ctx, from, text, node, stdinName, s.Stdin(ctx))
	case isFrom:
		file, err := os.Open(filePath(place))
		if err != nil {
			return err
		}
		defer file.Close()
		return s.copyFromFile(ctx, from, text, node, file.Name(), file)
	case isInline:
		return s.copyOut(ctx, from, text, s.Printer.Target())
	case stream == "pstdout":
		return s.copyOut(ctx, from, text, s.Out)
	}
	file := &lazyFile{path: filePath(place)}
	return file.close(s.copyOut(ctx, from, text, file))
}

// copyFromFile reads text as any other file of the shell's is read, and the binary format as it is.
func (s *Shell) copyFromFile(ctx context.Context, from *source, text string, node *ast.Copy, name string, data io.Reader) (err error) {
	encoding, format := s.Encoding, "text"
	if option := optionOf(node, "encoding"); option != nil {
		encoding = *option.Value
	}
	if option := optionOf(node, "format"); option != nil {
		format = *option.Value
	}
	switch format {
	case "csv":
		data, err = textfile.NewCSVReader(data, encoding)
	case "text":
		data, err = textfile.NewReader(data, encoding)
	}
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", name, err)
	}
	count, err := s.Conn.CopyIn(ctx, s.inUTF8(text, node), func() io.Reader { return data })
	if err == nil {
		s.confirm(from, output.Count(count, "row")+" inserted")
		return nil
	}
	if undecoded, is := err.(*textfile.Error); is {
		undecoded.Err = fmt.Errorf("%w, or with COPY's option ENCODING", undecoded.Err)
	} else if e, is := err.(*sqlerr.Error); is && sqlerr.IsOfClass(e, sqlerr.BadCopyFormat) && e.Where != "" && format != "binary" {
		e.Hint = cmp.Or(e.Hint, "check FORMAT, DELIMITER and HEADER, or let solidgo import find how the file is laid out and spelled")
	}
	if err = client.AtLine(err, func(line int) int { return line }); errors.As(err, new(*textfile.Error)) {
		Report(s.Messages, name, err)
		return ErrReported
	}
	return err
}

// lazyFile is made at its first write, so that a statement that fails at once leaves an existing file as it was.
type lazyFile struct {
	path string
	file *os.File
}

func (f *lazyFile) Write(p []byte) (n int, err error) {
	if f.file == nil {
		if f.file, err = os.Create(f.path); err != nil {
			return 0, err
		}
	}
	return f.file.Write(p)
}

// close takes the error of the work, and returns the first of all. Work that succeeded leaves a file, if only an empty one.
func (f *lazyFile) close(err error) error {
	if err == nil {
		_, err = f.Write(nil)
	}
	if f.file != nil {
		err = cmp.Or(err, f.file.Close())
	}
	return err
}
