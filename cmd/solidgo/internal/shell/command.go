package shell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

const help = `End a statement with a semicolon. Tab completes, Ctrl-C cancels, Ctrl-D quits.

\d                      list tables, views and sequences
\d NAME                 describe a table, view, sequence, type or routine
\dt \dv \di \ds         list tables, views, indexes, sequences
\df \dT \dn \du \l      list routines, types, schemas, users and roles, catalogs
                        each list takes a pattern, such as ord* or sales.*
\format table|csv|json  choose how results are printed
\timing [on|off]        show how long each statement takes
\i FILE, \ir FILE       run a script; \ir looks beside the script that says it
\c CATALOG              change the catalog
\echo TEXT              print a line
\?                      show this help
\q                      quit
`

func (s *Shell) command(ctx context.Context, from *source, line string) error {
	name := strings.Fields(line)[0]
	argument := strings.TrimSpace(line[len(name):])
	if from.restriction != "" && name != `\unrestrict` {
		return fmt.Errorf(`%s is not allowed between \restrict and \unrestrict`, name)
	}
	if name == `\echo` {
		_, err := fmt.Fprintln(s.Out, argument)
		return err
	}
	name, argument = strings.TrimRight(name, "+;"), strings.TrimRight(argument, "; ")
	if name == `\d` && argument != "" && !strings.ContainsAny(argument, "*?") {
		return s.describe(argument)
	}
	if kinds, isList := listings[name]; isList {
		return s.list(kinds, argument)
	}
	switch name {
	case `\q`, `\quit`:
		return ErrQuit
	case `\?`, `\h`, `\help`:
		_, err := fmt.Fprint(s.Out, help)
		return err
	case `\format`:
		return s.Printer.Format.Set(argument)
	case `\timing`:
		return s.setTiming(from, argument)
	case `\i`, `\include`, `\ir`:
		path := strings.Trim(argument, `'"`)
		if path == "" {
			return fmt.Errorf("%s takes the name of a file", name)
		}
		if name == `\ir` && !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(from.name), path)
		} else if rest, inHome := strings.CutPrefix(path, "~/"); inHome {
			if home, err := os.UserHomeDir(); err == nil {
				path = filepath.Join(home, rest)
			}
		}
		return s.RunFile(ctx, path)
	case `\c`, `\connect`:
		if argument == "" {
			return fmt.Errorf("%s takes the name of a catalog", name)
		}
		return s.Conn.Run(ctx, "SET CATALOG "+ast.QuoteIdent(strings.Trim(argument, `"`)))
	case `\copy`, ".import":
		return fmt.Errorf("unknown command %s; solidgo import reads CSV, and --format csv writes it", name)
	case `\restrict`, `\unrestrict`:
		// pg_dump puts these around what came from its server, so that none of it can pass for a command.
		return from.restrict(name == `\restrict`, argument)
	}
	return fmt.Errorf(`unknown command %s; \? lists the commands`, name)
}

func (from *source) restrict(on bool, key string) error {
	switch {
	case key == "":
		return errors.New("the command takes a key")
	case on:
		from.restriction = key
	case key != from.restriction:
		return errors.New(`the key is not that of \restrict`)
	default:
		from.restriction = ""
	}
	return nil
}

func (s *Shell) setTiming(from *source, argument string) error {
	switch strings.ToLower(argument) {
	case "":
		s.Timing = !s.Timing
	case "on":
		s.Timing = true
	case "off":
		s.Timing = false
	default:
		return errors.New(`\timing takes on or off`)
	}
	if s.Timing {
		s.confirm(from, "Timing is on.")
	} else {
		s.confirm(from, "Timing is off.")
	}
	return nil
}
