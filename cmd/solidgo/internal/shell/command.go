package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

const help = `End a statement with a semicolon. Tab completes, Ctrl-C cancels, Ctrl-D quits.

\d                      list tables, views and sequences
\d NAME                 describe a table, view, sequence, type or routine
\dt \dv \dm \di \ds     list tables, views, materialized views, indexes, sequences
\df \dT \dn \du \l      list routines, types, schemas, users and roles, databases
                        each list takes a pattern, such as ord* or sales.*

\g [FILE], \gx [FILE]   run the statement, or the latest again; \gx shows records
\gset [PREFIX], \gexec  run it, and keep its row in variables or run its values
\watch [SECONDS]        run it again and again
\e [FILE], \p, \r       edit it, print it, drop it

\x [on|off|auto]        show each row as a record
\format table|csv|json  choose how results are printed
\pset [NAME [VALUE]]    show or set an option, such as: null '?'
\t [on|off]             leave out the names of columns
\timing [on|off]        show how long each statement takes
\o [FILE]               send results to a file, or to the screen again

\copy TABLE from FILE   read or write a file, with the options of COPY, such as: csv header
\copy (QUERY) to FILE
\i FILE, \ir FILE       run a script; \ir looks beside the script that says it
\set [NAME [VALUE]]     set a variable for :NAME, :'NAME' and :"NAME", or list them
\unset NAME             drop a variable
\echo TEXT              print a line; \qecho among the results, \warn as a message

\c DATABASE [USER]      change the database; a URL names another server
\conninfo               show the connection
\?                      show this help
\q                      quit
`

// longNames gives the short name of each command that has two.
var longNames = map[string]string{
	`\quit`: `\q`, `\help`: `\?`, `\h`: `\?`, `\include`: `\i`, `\include_relative`: `\ir`, `\connect`: `\c`,
	`\edit`: `\e`, `\print`: `\p`, `\reset`: `\r`, `\out`: `\o`, `\list`: `\l`, `\dg`: `\du`,
}

func (s *Shell) command(ctx context.Context, from *source, line string) error {
	name := strings.Fields(line)[0]
	argument := strings.TrimSpace(line[len(name):])
	if from.restriction != "" && name != `\unrestrict` {
		return fmt.Errorf(`%s is not allowed between \restrict and \unrestrict`, name)
	}
	if name = strings.TrimRight(name, "+;"); longNames[name] != "" {
		name = longNames[name]
	}
	// These commands keep a final semicolon, or have rules of their own for quotes.
	switch name {
	case `\echo`:
		return printLine(s.Out, s.expand(argument))
	case `\qecho`:
		return printLine(s.Printer.Target(), s.expand(argument))
	case `\warn`:
		return printLine(s.Messages, s.expand(argument))
	case `\copy`, `\COPY`:
		return s.copyCommand(ctx, from, argument)
	case `\set`:
		return s.setVariable(argument)
	case `\pset`:
		return s.changeDisplay(from, strings.TrimRight(argument, "; "))
	case `\x`, `\t`:
		return s.changeDisplay(from, name[1:]+" "+strings.TrimRight(argument, "; "))
	}
	return s.plainCommand(ctx, from, name, s.expand(strings.TrimRight(argument, "; ")))
}

func printLine(out io.Writer, text string) error {
	_, err := fmt.Fprintln(out, text)
	return err
}

// plainCommand carries out a command whose argument has had its variables replaced.
func (s *Shell) plainCommand(ctx context.Context, from *source, name, argument string) error {
	if name == `\d` && argument != "" && !strings.ContainsAny(argument, "*?") {
		return s.describe(ctx, argument)
	}
	if kinds, isList := listings[name]; isList {
		return s.list(ctx, kinds, argument)
	}
	switch name {
	case `\q`:
		return ErrQuit
	case `\?`:
		_, err := fmt.Fprint(s.Out, help)
		return err
	case `\g`, `\gx`, `\gset`, `\gexec`, `\watch`:
		return s.sendBy(ctx, from, name, argument)
	case `\e`:
		if from.terminal == nil {
			return errors.New(`\e needs a terminal`)
		}
		return from.terminal.edit(from, filePath(argument))
	case `\p`:
		if text := from.Unfinished(); text != "" {
			return printLine(s.Out, text)
		}
		return printLine(s.Out, s.latest.Text)
	case `\r`:
		from.TakeUnfinished()
		return nil
	case `\format`:
		return s.Printer.Format.Set(argument)
	case `\timing`:
		return s.setTiming(from, argument)
	case `\o`:
		return s.redirect(argument)
	case `\unset`:
		if argument == "" {
			return errors.New(`\unset takes the name of a variable`)
		}
		delete(s.variables, argument)
		return nil
	case `\i`, `\ir`:
		path := filePath(argument)
		if path == "" {
			return fmt.Errorf("%s takes the name of a file", name)
		}
		if name == `\ir` && !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(from.name), path)
		}
		return s.RunFile(ctx, path)
	case `\c`:
		return s.connect(ctx, from, argument)
	case `\conninfo`:
		return s.showConnection()
	case `\restrict`, `\unrestrict`:
		// pg_dump puts these around what came from its server, so that none of it can pass for a command.
		return from.restrict(name == `\restrict`, argument)
	}
	if meant := equivalent(name); meant != "" {
		return fmt.Errorf("unknown command %s; use %s", name, meant)
	}
	return fmt.Errorf(`unknown command %s; \? lists the commands`, name)
}

func (s *Shell) setTiming(from *source, argument string) error {
	on, err := parseSwitch(`\timing`, argument, !s.Timing)
	if err == nil {
		s.Timing = on
		s.confirm(from, "Timing is "+onOrOff(on)+".")
	}
	return err
}
