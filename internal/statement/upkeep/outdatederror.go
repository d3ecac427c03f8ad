package upkeep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p Part) String() string {
	name := p.object.Head().Name
	switch p.kind {
	case checksPart:
		return fmt.Sprintf("a check of %s %q", p.object.Kind(), name)
	case indexPart:
		return fmt.Sprintf("index %q of %s %q", p.index, p.object.Kind(), name)
	}
	return fmt.Sprintf("materialized view %q", name)
}

var remedies = [...]string{
	checksPart: "open the database for writing with the Go functions that the check calls, or drop the check",
	indexPart:  "run REINDEX INDEX on it and correct the rows that this refuses, or drop the index",
	rowsPart:   "run REFRESH MATERIALIZED VIEW on it and correct the rows that this refuses, or drop the view",
}

// refusal says that the part is outdated, and what to do about it.
func (p Part) refusal() *sqlerr.Error {
	err := sqlerr.New(sqlerr.NotInPrerequisiteState, "%s is outdated: the first release computed it with results that have been corrected since", p)
	return sqlerr.Hinted(err, "%s", remedies[p.kind])
}

// Failure returns the error to report when Recompute has failed.
func (p Part) Failure(cause error) error {
	err := p.refusal()
	err.Detail = "computing it again failed: " + sqlerr.From(cause).Message // its detail may show rows
	return err
}

// RequireUpToDate fails if the schema has outdated parts, and names them all.
func RequireUpToDate(schema *catalog.Snapshot) error {
	parts := Outdated(schema)
	if parts == nil {
		return nil
	}
	err := parts[0].refusal()
	var others []string
	for _, part := range parts[1:] {
		others = append(others, part.String())
	}
	if others != nil {
		err.Detail = "also outdated: " + strings.Join(others, ", ")
	}
	return err
}

// RefuseOutdatedViews fails if one of the tables is an outdated materialized view, or is maintained from one.
func RefuseOutdatedViews(schema *catalog.Snapshot, tables []*catalog.Table) error {
	tables = slices.Clone(tables)
	for i := 0; i < len(tables); i++ {
		view := tables[i]
		if !view.IsMaintained() {
			continue
		}
		if continuous.IsOutdated(schema, view.Query) {
			return Part{kind: rowsPart, object: view}.refusal()
		}
		for _, t := range continuous.TablesOf(schema, view.Query) {
			if !slices.Contains(tables, t) {
				tables = append(tables, t)
			}
		}
	}
	return nil
}

// RefuseOutdatedArbiters fails if an ON CONFLICT would look for its row in an outdated index.
func RefuseOutdatedArbiters(schema *catalog.Snapshot, statement *plan.Statement) (err error) {
	plan.WalkNodes(statement.Root, func(n plan.Node) {
		if w, ok := n.(*plan.Write); ok && w.OnConflict != nil {
			for _, index := range w.OnConflict.Arbiters {
				if continuous.OutdatedColumns(schema, w.Table, index) != nil {
					err = Part{indexPart, w.Table, index.Name}.refusal()
				}
			}
		}
	})
	return err
}
