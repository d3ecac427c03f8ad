package shell

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var (
	optionNames    = []string{"columns", "expanded", "format", "null", "pager", "tuples_only"}
	optionAliases  = map[string]string{"x": "expanded", "t": "tuples_only"}
	expansionNames = [...]string{output.ExpandWide: "auto", output.ExpandAlways: "on", output.ExpandNever: "off"}
)

// SetOption changes how results look. Without a value, a switch is turned over and any other option stays.
func (s *Shell) SetOption(name string, value ...string) (err error) {
	o, text := s.Printer.Options, strings.Join(value, "")
	switch name = cmp.Or(optionAliases[name], name); name {
	case "expanded":
		o.Expansion, err = parseExpansion(text, o.Expansion)
	case "tuples_only":
		o.NoHeader, err = parseSwitch(name, text, !o.NoHeader)
	case "null":
		if len(value) > 0 {
			o.Null = &text
		}
	case "format":
		if text == "aligned" {
			text = string(output.Table)
		}
		err = o.Format.Set(cmp.Or(text, string(o.Format)))
	case "columns":
		if o.Columns, err = strconv.Atoi(cmp.Or(text, strconv.Itoa(o.Columns))); err != nil || o.Columns < 0 {
			err = errors.New("columns takes a number, which is 0 for the terminal's width")
		}
	case "pager":
		if on, invalid := parseSwitch(name, text, false); on || invalid != nil {
			err = sqlerr.Unsupported("a pager")
		}
	default:
		err = fmt.Errorf("unknown option %q; there are %s", name, strings.Join(optionNames, ", "))
	}
	if err == nil {
		s.Printer.Options = o
	}
	return err
}

func parseExpansion(text string, current output.Expansion) (output.Expansion, error) {
	switch on, err := parseSwitch("expanded", text, current != output.ExpandAlways); {
	case strings.EqualFold(text, "auto"):
		return output.ExpandWide, nil
	case err != nil:
		return current, errors.New("expanded takes on, off or auto")
	case on:
		return output.ExpandAlways, nil
	}
	return output.ExpandNever, nil
}

func (s *Shell) showOption(name string) string {
	p, text := s.Printer, "off"
	switch name = cmp.Or(optionAliases[name], name); name {
	case "expanded":
		text = expansionNames[p.Expansion]
	case "tuples_only":
		text = onOrOff(p.NoHeader)
	case "null":
		text = output.Escape(ast.QuoteString(p.NullText()))
	case "format":
		text = string(p.Format)
	case "columns":
		text = strconv.Itoa(p.Columns)
	}
	return name + " is " + text
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// changeDisplay carries out \pset.
func (s *Shell) changeDisplay(from *source, argument string) error {
	words, err := s.words(argument)
	if err != nil {
		return err
	}
	if len(words) == 0 {
		for _, name := range optionNames {
			fmt.Fprintln(s.Out, s.showOption(name))
		}
		return nil
	}
	if err := s.SetOption(words[0], words[1:]...); err != nil {
		return err
	}
	s.confirm(from, s.showOption(words[0]))
	return nil
}

// createOutput opens the file of \o or \g.
func createOutput(argument string) (*os.File, error) {
	if strings.HasPrefix(argument, "|") {
		return nil, sqlerr.Hinted(sqlerr.Unsupported("sending results to a program"), "pipe the output of solidgo -c")
	}
	return os.Create(filePath(argument))
}

// redirect carries out \o: results go to a file, or without one to standard output again.
func (s *Shell) redirect(argument string) (err error) {
	previous := s.outFile
	if argument == "" {
		s.outFile = nil
		s.Printer.Redirect(s.Out)
	} else if file, err := createOutput(argument); err != nil {
		return err
	} else {
		s.outFile = file
		s.Printer.Redirect(file)
	}
	if previous != nil {
		err = previous.Close()
	}
	return err
}
