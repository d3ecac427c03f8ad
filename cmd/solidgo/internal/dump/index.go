package dump

import (
	"context"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// findImpossibleIndexes notes the indexes of the first release that could not be made again, each with the reason.
func (d *dumper) findImpossibleIndexes(ctx context.Context, schemaOnly bool) {
	d.impossible = make(map[*catalog.Index]string)
	for _, t := range all[*catalog.Table](d) {
		for _, index := range declaredIndexes(t) {
			outdated := false
			for _, c := range hiddenColumns(t, index) {
				if outdated = outdated || continuous.IsOutdated(d.Schema, c.Generated); c.Generated.FirstRelease && d.isZoned(t, c) {
					d.impossible[index] = "it depends on the time zone"
				}
			}
			if outdated && index.Unique && !schemaOnly && d.impossible[index] == "" && d.hasDuplicates(ctx, t, index) {
				d.impossible[index] = "its keys repeat under corrected results"
			}
		}
	}
}

// hiddenColumns lists the columns that hold the expressions and the predicate of an index.
func hiddenColumns(t *catalog.Table, index *catalog.Index) (hidden []*catalog.Column) {
	for _, key := range index.Keys {
		if c := t.Column(key.Column); c.Hidden {
			hidden = append(hidden, c)
		}
	}
	if index.Predicate != 0 {
		hidden = append(hidden, t.Column(index.Predicate))
	}
	return hidden
}

// hasDuplicates computes the keys of a unique index afresh. The LIMIT keeps the optimizer from reading them out of the index.
func (d *dumper) hasDuplicates(ctx context.Context, t *catalog.Table, index *catalog.Index) (found bool) {
	qualified := ddltext.Deparser{Schema: d.Schema}
	keys, conditions := []string{}, []string{"true"}
	for _, key := range index.Keys {
		c := t.Column(key.Column)
		text := ast.QuoteIdent(c.Name)
		if c.Hidden {
			text = "(" + qualified.Source(c.Generated) + ")"
		}
		if keys = append(keys, text); !index.NullsNotDistinct {
			conditions = append(conditions, text+" IS NOT NULL")
		}
	}
	if index.Predicate != 0 {
		conditions = append(conditions, "("+qualified.Source(t.Column(index.Predicate).Generated)+")")
	}
	query := "SELECT 1 FROM (SELECT * FROM " + qualified.Name(t) + " LIMIT 9223372036854775807) " + ast.QuoteIdent(t.Name) +
		" WHERE " + strings.Join(conditions, " AND ") + " GROUP BY " + strings.Join(keys, ", ") + " HAVING count(*) > 1 LIMIT 1"
	err := client.Each(ctx, d.conn, query, func([]value.Value) error {
		found = true
		return nil
	})
	return found || err != nil
}

// leaveOut writes the statement of an index as a comment, with the reason why it cannot run, and warns of it.
func (d *dumper) leaveOut(t *catalog.Table, index *catalog.Index, reason string) {
	fmt.Fprintf(d.warnings, "solidgo: warning: the dump has index %q of table %s only as a comment, because %s\n", index.Name, d.Name(t), reason)
	statement := d.Index(t, index)
	d.write("-- This index is left out, because ", reason, ":\n-- ", strings.NewReplacer("\n", "\n-- ", "\r", "\n-- ").Replace(statement))
}
