package shell

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/deparse"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

const keywords = `action add after all alter always analyze and any array as asc assertion atomic before begin between
	bigint bigserial blob boolean by bytea call cascade case cast catalog check checkpoint coalesce column comment commit
	committed conflict constraint copy count create cross current_date current_timestamp current_user date decimal declare
	default deferrable deferred delete desc distinct do domain double drop else end enum event except execute exists explain
	false fetch filter for foreign from full function generated grant group having identified identity if ilike in index
	initially inner insert integer intersect interval into is isolation join json jsonb key lateral left level like limit
	matched materialized merge not nothing null nulls numeric offset on or order outer over owner partition password
	precision primary procedure read real recursive references refresh release rename repeatable replace restrict returning
	returns revoke right role rollback rows savepoint schema select sequence serial serializable set show smallint table
	temporary text then time timestamp timestamptz to transaction trigger true truncate type union unique update user using
	uuid vacuum values varchar view when where window with`

var commandNames = []string{`\connect`, `\echo`, `\format`, `\help`, `\include`, `\ir`, `\quit`, `\timing`}

// Complete returns what the word before the cursor may become, with the text on either side of it.
// earlier holds the statement's previous lines, and cursor counts characters.
func (s *Shell) Complete(earlier, line string, cursor int) (head string, words []string, tail string) {
	before := string([]rune(line)[:cursor])
	head = strings.TrimRightFunc(before, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' })
	if strings.HasSuffix(head, `\`) || strings.HasSuffix(head, `"`) && strings.Count(head, `"`)%2 == 1 {
		head = head[:len(head)-1]
	}
	word, tail := before[len(head):], line[len(before):]
	if strings.TrimSpace(before) == "" {
		return before, []string{"    "}, tail // the indentation of pasted text
	}
	var candidates []string
	if strings.HasPrefix(word, `\`) {
		candidates = append(slices.Collect(maps.Keys(listings)), commandNames...)
	} else if view, err := s.Conn.View(); err == nil {
		candidates = candidatesAfter(view, nameTokens(earlier+head), nameTokens(earlier+line), word)
	}
	prefix := ast.Fold(strings.TrimPrefix(word, `"`))
	for _, candidate := range candidates {
		if strings.HasPrefix(ast.Fold(strings.TrimPrefix(candidate, `"`)), prefix) {
			words = append(words, candidate)
		}
	}
	slices.Sort(words)
	return head, slices.Compact(words), tail
}

// nameTokens returns the folded text of each token. A backslash command reads as TABLE, which also takes a name.
func nameTokens(text string) (tokens []string) {
	if text = strings.TrimSpace(text); strings.HasPrefix(text, `\`) {
		_, argument, _ := strings.Cut(text, " ")
		text = "table " + argument
	}
	scanner := parser.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		tokens = append(tokens, ast.Fold(token.Text))
	}
	return tokens
}

// candidatesAfter lists what may follow the tokens before, in a statement of the tokens all.
func candidatesAfter(view engine.View, before, all []string, word string) (candidates []string) {
	var previous, qualifier string
	if n := len(before); n > 0 {
		if previous = before[n-1]; previous == "." && n > 1 {
			qualifier = before[n-2]
		}
	}
	wantsObject := slices.Contains([]string{"from", "join", "into", "update", "table", "references", "truncate", "call", "view"}, previous)
	searched := slices.Collect(view.Schema.Searched(view.Path, nil))
	inSchema := qualifier != "" && view.Schema.Find(view.Path.Catalog, catalog.Schemas, qualifier) != nil
	if inSchema {
		searched = slices.Collect(view.Schema.Searched(view.Path, []string{qualifier}))
	}
	objects := visible(view)
	// Any other qualifier is a table or an alias, which may be that of any table in the statement.
	mentioned := all
	if slices.ContainsFunc(objects, func(o catalog.Object) bool { return deparse.Columns(o) != nil && ast.Fold(o.Head().Name) == qualifier }) {
		mentioned = []string{qualifier}
	}
	anyTable := !slices.ContainsFunc(objects, func(o catalog.Object) bool {
		return deparse.Columns(o) != nil && slices.Contains(mentioned, ast.Fold(o.Head().Name))
	})
	for _, o := range objects {
		h := o.Head()
		_, isSchema := o.(*catalog.Schema)
		if (qualifier == "" || inSchema) && slices.Contains(searched, h.Parent) || qualifier == "" && (isSchema || h.Parent == catalog.NoID && !wantsObject) {
			candidates = append(candidates, ast.QuoteIdent(h.Name))
		}
		if wantsObject || inSchema || !anyTable && !slices.Contains(mentioned, ast.Fold(h.Name)) {
			continue
		}
		for _, c := range deparse.Columns(o) {
			if view.Rights.SeesColumn(o, c.ID) {
				candidates = append(candidates, ast.QuoteIdent(c.Name))
			}
		}
	}
	if previous == "" {
		candidates = nil
	}
	if qualifier == "" && !wantsObject && word != "" {
		words := keywords
		if word != strings.ToLower(word) {
			words = strings.ToUpper(words)
		}
		candidates = append(candidates, strings.Fields(words)...)
	}
	return candidates
}
