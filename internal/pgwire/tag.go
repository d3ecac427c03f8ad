package pgwire

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// tag is how CommandComplete names a statement.
type tag struct {
	text   string
	counts counted
}

// counted says which number follows the text of a tag.
type counted uint8

const (
	countsNothing counted = iota
	countsSent
	countsChanged
)

// tagOf returns the tag of a statement of a text. Most are its first words.
func tagOf(node ast.Statement, text string) tag {
	switch node := node.(type) {
	case *ast.Query, *ast.Conditional:
		return tag{"SELECT", countsSent}
	case *ast.Insert:
		return tag{"INSERT 0", countsChanged} // the 0 was once an OID
	case *ast.Update:
		return tag{"UPDATE", countsChanged}
	case *ast.Delete:
		return tag{"DELETE", countsChanged}
	case *ast.Merge:
		return tag{"MERGE", countsChanged}
	case *ast.Commit:
		return tag{text: "COMMIT"}
	case *ast.Rollback:
		return tag{text: "ROLLBACK"}
	case *ast.Begin:
		if text[node.Offset()]|0x20 == 'b' {
			return tag{text: "BEGIN"}
		}
		return tag{text: "START TRANSACTION"}
	case *ast.Deallocate:
		if node.Name.IsZero() {
			return tag{text: "DEALLOCATE ALL"}
		}
	case *ast.Close:
		if node.Cursor.IsZero() {
			return tag{text: "CLOSE CURSOR ALL"}
		}
	case *ast.Savepoint:
		return tag{text: "SAVEPOINT"}
	case *ast.SetConstraints:
		return tag{text: "SET CONSTRAINTS"}
	case *ast.Discard:
		return tag{text: "DISCARD " + strings.ToUpper(node.What)}
	case *ast.GrantRole:
		if node.Revoke {
			return tag{text: "REVOKE ROLE"}
		}
		return tag{text: "GRANT ROLE"}
	case *ast.CreateTable:
		if node.As != nil && !node.NoData {
			return tag{"SELECT", countsChanged}
		} else if node.As != nil {
			return tag{text: "CREATE TABLE AS"}
		}
	case *ast.CreateView:
		if node.Materialized && !node.NoData {
			return tag{"SELECT", countsChanged}
		}
	}
	return tagOfWords(parser.NewScanner(text[node.Offset():]))
}

// verbTags has the tags that are more than their statement's first word.
var verbTags = map[string]tag{
	"truncate": {text: "TRUNCATE TABLE"},
	"lock":     {text: "LOCK TABLE"},
	"unlock":   {text: "UNLOCK TABLE"},
	"refresh":  {text: "REFRESH MATERIALIZED VIEW"},
	"reassign": {text: "REASSIGN OWNED"},
	"analyse":  {text: "ANALYZE"},
	"declare":  {text: "DECLARE CURSOR"},
	"close":    {text: "CLOSE CURSOR"},
	"fetch":    {"FETCH", countsSent},
	"move":     {"MOVE", countsChanged},
	"copy":     {"COPY", countsChanged},
}

var (
	// qualifiers stand between CREATE and the kind of its object.
	qualifiers = strings.Fields("or replace temp temporary global local unlogged transient unique recursive dense distinct constraint trusted procedural")
	// kindPrefixes are the words that do not end the name of a kind of object.
	kindPrefixes = strings.Fields("materialized default foreign data text search access large")
)

func tagOfWords(words parser.Scanner) tag {
	verb := words.Next().Text
	if known, listed := verbTags[verb]; listed {
		return known
	}
	text := verb
	if verb == "create" || verb == "alter" || verb == "drop" || verb == "admin" {
		word := words.Next().Text
		for slices.Contains(qualifiers, word) {
			word = words.Next().Text
		}
		for ; slices.Contains(kindPrefixes, word); word = words.Next().Text {
			text += " " + word
		}
		if word == "user" || word == "group" {
			word = "role"
		}
		text += " " + word
	}
	return tag{text: strings.ToUpper(printable(text))}
}
