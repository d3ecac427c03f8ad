package shell

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const namePattern = `[\pL\pN_]+`

var (
	variableName = regexp.MustCompile(`^` + namePattern + `$`)
	// reference also matches a cast, so that its type is not taken for a variable.
	reference        = regexp.MustCompile(`::|:(?:` + namePattern + `|'` + namePattern + `'|"` + namePattern + `")`)
	leadingReference = regexp.MustCompile(`^(?:` + reference.String() + `)`)
)

const onErrorStop = "ON_ERROR_STOP"

// fixedSwitches are psql's variables that would change what a script does to the database, with the value that describes this shell.
var fixedSwitches = map[string]bool{"AUTOCOMMIT": true, "ON_ERROR_ROLLBACK": false, "SINGLESTEP": false, "SINGLELINE": false}

// Set gives a variable a value. None has one until then, since :name is also how SQL writes a parameter.
func (s *Shell) Set(name, text string) error {
	if !variableName.MatchString(name) {
		return fmt.Errorf("the name of a variable has letters, digits and underscores, unlike %q", name)
	}
	on, err := parseSwitch(name, text, true)
	if fixed, isFixed := fixedSwitches[name]; isFixed && (err != nil || on != fixed) {
		return sqlerr.Unsupported("changing %s in the shell", name)
	}
	if name == onErrorStop && err != nil {
		return err
	}
	if s.variables == nil {
		s.variables = make(map[string]string)
	}
	s.variables[name] = text
	return nil
}

// goesOn reports whether a script outlasts an error.
func (s *Shell) goesOn() bool {
	keepGoing := s.KeepGoing
	if text, isSet := s.variables[onErrorStop]; isSet {
		stops, _ := parseSwitch(onErrorStop, text, true)
		keepGoing = !stops
	}
	return keepGoing && !s.Atomic && !s.Conn.Lost()
}

// setVariable carries out \set.
func (s *Shell) setVariable(argument string) error {
	words, err := s.words(argument)
	if err != nil {
		return err
	}
	if len(words) > 0 {
		return s.Set(words[0], strings.Join(words[1:], ""))
	}
	for _, name := range slices.Sorted(maps.Keys(s.variables)) {
		fmt.Fprintf(s.Out, "%s = %s\n", name, output.Escape(ast.QuoteString(s.variables[name])))
	}
	return nil
}

// resolve returns what a reference stands for, which is itself unless its variable is set.
func (s *Shell) resolve(written string) string {
	text, isSet := s.variables[strings.Trim(written, `:'"`)]
	switch {
	case !isSet:
		return written
	case written[1] == '\'':
		return ast.QuoteString(text)
	case written[1] == '"':
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// expand replaces the references in the argument of a command.
func (s *Shell) expand(argument string) string {
	return reference.ReplaceAllStringFunc(argument, s.resolve)
}

// interpolate replaces the references in SQL, outside its strings, quoted names and comments.
func (s *Shell) interpolate(sql string) string {
	if len(s.variables) == 0 || !strings.Contains(sql, ":") {
		return sql
	}
	var result strings.Builder
	scanner, copied := s.grammar().NewScanner(sql), 0
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if sql[token.Pos] == ':' {
			if written := leadingReference.FindString(sql[token.Pos:]); written != "" {
				result.WriteString(sql[copied:token.Pos] + s.resolve(written))
				copied = token.Pos + len(written)
			}
		}
	}
	return result.String() + sql[copied:]
}
