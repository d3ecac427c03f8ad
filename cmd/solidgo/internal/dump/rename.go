package dump

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

type rename struct{ from, to string }

func undoing(renames []rename) (undo []rename) {
	for _, r := range slices.Backward(renames) {
		undo = append(undo, rename{r.to, r.from})
	}
	return undo
}

func (d *dumper) relationRenamer(schema catalog.ID) func(rename) {
	return func(r rename) { d.write("ALTER TABLE ", d.NameIn(schema, r.from), " RENAME TO ", ast.QuoteIdent(r.to)) }
}

// renameAll writes a set of renames. It goes by way of a spare name wherever a new name is
// still held by something that is yet to be renamed.
func (d *dumper) renameAll(renames []rename, write func(rename)) {
	var detours []rename
	for i, r := range renames {
		if slices.ContainsFunc(renames[i+1:], func(later rename) bool { return ast.Fold(later.from) == ast.Fold(r.to) }) {
			spare := fmt.Sprint("solidgo_renaming_", i+1)
			detours, r.to = append(detours, rename{spare, r.to}), spare
		}
		write(r)
	}
	for _, r := range detours {
		write(r)
	}
}
