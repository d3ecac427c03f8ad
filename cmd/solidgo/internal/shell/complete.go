package shell

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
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

const commandNames = `\connect \conninfo \copy \echo \edit \format \g \gexec \gset \gx \help \include \ir \out \print \pset
	\qecho \quit \reset \set \t \timing \unset \warn \watch \x`

// Complete returns what the word before the cursor may become, with the text on either side of it.
// earlier holds the statement's previous lines, and cursor counts characters.
func (s *Shell) Complete(ctx context.Context, earlier, line string, cursor int) (head string, words []string, tail string) {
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
	switch preceding := nameTokens(earlier + head); {
	case strings.HasPrefix(word, `\`):
		candidates = append(slices.Collect(maps.Keys(listings)), strings.Fields(commandNames)...)
	case strings.TrimSpace(head) == `\pset`:
		candidates = optionNames
	case strings.TrimSpace(head) == `\unset`, strings.HasSuffix(head, ":") && !strings.HasSuffix(head, "::"):
		candidates = slices.Collect(maps.Keys(s.variables))
	default:
		candidates = candidatesAfter(s.objectsAfter(ctx, preceding), preceding, nameTokens(earlier+line), word)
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

// objectsAfter reads the catalog if a name may follow the tokens. It does not for SET, as a query would fix the
// transaction's isolation level. If it cannot, as in a failed transaction, keywords are all there is to complete.
func (s *Shell) objectsAfter(ctx context.Context, tokens []string) []client.Object {
	if len(tokens) == 0 || tokens[0] == "set" && s.Conn.InTransaction() {
		return nil
	}
	objects, _ := client.Objects(ctx, s.Conn)
	return slices.DeleteFunc(objects, func(o client.Object) bool { return o.Kind == "index" && !slices.Contains(tokens, "index") })
}

// candidatesAfter lists what may follow the tokens before, in a statement of the tokens all.
func candidatesAfter(objects []client.Object, before, all []string, word string) (candidates []string) {
	var previous, qualifier string
	if n := len(before); n > 0 {
		if previous = before[n-1]; previous == "." && n > 1 {
			qualifier = before[n-2]
		}
	}
	wantsObject := slices.Contains([]string{"from", "join", "into", "update", "table", "references", "truncate", "call", "view"}, previous)
	inSchema := slices.ContainsFunc(objects, func(o client.Object) bool { return o.Kind == "schema" && ast.Fold(o.Name) == qualifier })
	// Any other qualifier is a table or an alias, which may be that of any table in the statement.
	mentioned := all
	if slices.ContainsFunc(objects, func(o client.Object) bool { return o.Columns != nil && ast.Fold(o.Name) == qualifier }) {
		mentioned = []string{qualifier}
	}
	anyTable := !slices.ContainsFunc(objects, func(o client.Object) bool { return o.Columns != nil && slices.Contains(mentioned, ast.Fold(o.Name)) })
	for _, o := range objects {
		needsNoSchema := o.IsSearched || o.Kind == "schema" || o.Schema == "" && !wantsObject
		if inSchema && ast.Fold(o.Schema) == qualifier || qualifier == "" && needsNoSchema {
			candidates = append(candidates, ast.QuoteIdent(o.Name))
		}
		if wantsObject || inSchema || !anyTable && !slices.Contains(mentioned, ast.Fold(o.Name)) {
			continue
		}
		for _, column := range o.Columns {
			candidates = append(candidates, ast.QuoteIdent(column))
		}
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
