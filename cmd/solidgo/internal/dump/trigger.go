package dump

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (d *dumper) writeTriggers() {
	for _, t := range all[*catalog.Table](d) {
		for _, trigger := range d.Schema.TriggersOn(t.ID) {
			d.out.WriteByte('\n')
			d.createTrigger(t, trigger)
		}
	}
}

// createTrigger gives the table and its columns, for a moment, the names that the trigger's body has for them.
func (d *dumper) createTrigger(t *catalog.Table, trigger *catalog.Trigger) {
	text, knownAs, err := d.CreateTrigger(trigger)
	if err != nil {
		d.fail(err)
		return
	}
	var relations []rename
	if holder := d.Schema.Named(t.Parent, catalog.Relations, ast.IdentIn(trigger.Dialect, 0, knownAs)); holder == nil {
		relations = []rename{{t.Name, knownAs}}
	} else if holder.Head().ID != t.ID {
		relations = []rename{{holder.Head().Name, "solidgo_set_aside"}, {t.Name, knownAs}}
	}
	columns := formerColumnNames(t, trigger)
	renameColumn := func(r rename) {
		d.write("ALTER ", d.Subject(t), " RENAME COLUMN ", ast.QuoteIdent(r.from), " TO ", ast.QuoteIdent(r.to))
	}

	d.renameAll(columns, renameColumn)
	d.renameAll(relations, d.relationRenamer(t.Parent))
	if trigger.Guest {
		d.write("SET ROLE ", d.role(trigger.Owner))
	}
	if d.define(trigger.Dialect, text); trigger.Guest {
		d.write("RESET ROLE")
	}
	d.renameAll(undoing(relations), d.relationRenamer(t.Parent))
	d.renameAll(undoing(columns), renameColumn)
	if trigger.Disabled {
		d.write("ALTER ", d.Subject(trigger), " SET DISABLED")
	}
}

func formerColumnNames(t *catalog.Table, trigger *catalog.Trigger) (renames []rename) {
	var taken []string
	for i, c := range ddltext.Columns(t) {
		name := c.Name
		if j := slices.IndexFunc(trigger.Columns, func(then catalog.PinnedColumn) bool { return then.ID == c.ID }); j >= 0 {
			name = trigger.Columns[j].Name
		}
		if slices.Contains(taken, ast.IdentIn(trigger.Dialect, 0, name).Word()) {
			name = fmt.Sprint("solidgo_set_aside_", i+1)
		}
		if taken = append(taken, ast.IdentIn(trigger.Dialect, 0, name).Word()); name != c.Name {
			renames = append(renames, rename{c.Name, name})
		}
	}
	return renames
}
