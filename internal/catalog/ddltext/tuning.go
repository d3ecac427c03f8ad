package ddltext

import (
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// In returns a definition with the words that have it read in its dialect. A script without them is in the dialect solid.
func In(d dialect.Dialect, definition string) string {
	return when(d != dialect.Solid, "IN DIALECT "+d.String()+" ") + definition
}

// optionList returns options in parentheses after a keyword, or "" if there are none.
func optionList(keyword string, options catalog.Options) string {
	list := make([]string, len(options))
	for i, option := range options {
		name, text, _ := strings.Cut(option, "=")
		list[i] = name + " = " + ast.QuoteString(text)
	}
	return when(len(list) > 0, keyword+" ("+strings.Join(list, ", ")+")")
}

// Tuning returns the actions of ALTER TABLE that restore what a table keeps only for the system tables.
func Tuning(t *catalog.Table) (actions []string) {
	if t.Tuning != nil {
		identity := t.Tuning.ReplicaIdentity
		actions = append(actions, optionList("SET", t.Tuning.Options), when(identity != "" && identity != "index", "REPLICA IDENTITY "+identity))
	}
	for _, c := range Columns(t) {
		if c.Tuning == nil {
			continue
		}
		set := "ALTER COLUMN " + ast.QuoteIdent(c.Name) + " SET"
		if n := c.Tuning.Statistics; n != nil {
			actions = append(actions, set+" STATISTICS "+strconv.Itoa(*n))
		}
		actions = append(actions, optionList(set, c.Tuning.Options), when(c.Tuning.Storage != "", set+" STORAGE "+c.Tuning.Storage),
			when(c.Tuning.Compression != "", set+" COMPRESSION "+c.Tuning.Compression))
	}
	for _, index := range t.Indexes {
		name := ast.QuoteIdent(index.Name)
		actions = append(actions, when(index.Clustered, "CLUSTER ON "+name), when(index.ReplicaIdentity, "REPLICA IDENTITY USING INDEX "+name))
	}
	return slices.DeleteFunc(actions, func(action string) bool { return action == "" })
}
