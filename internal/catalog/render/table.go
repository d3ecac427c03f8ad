package render

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func visibleColumns(o catalog.Object) []catalog.Column {
	return slices.DeleteFunc(slices.Clone(catalog.ColumnsOf(o)), func(c catalog.Column) bool { return c.Hidden })
}

// renameTables makes each table appear under its old name with its old columns, so that the rest of the text can stay.
func (r *renderer) renameTables() {
	for _, ref := range r.tables {
		if pin, o := r.pinOf(catalog.Relations, ref.Name); o != nil {
			r.renameTable(ref, pin, o)
		} else {
			r.qualifySystemTable(ref.Name)
		}
	}
}

func (r *renderer) renameTable(ref *ast.TableRef, pin *catalog.Pin, o catalog.Object) {
	known := make(map[catalog.ColumnID]string, len(pin.Columns)) // the name that the text has for each column
	for i, c := range pin.Columns {
		if known[c.ID] = c.Name; i < len(ref.Alias.Columns) {
			known[c.ID] = ref.Alias.Columns[i].Name
		}
	}
	var all, kept, items []string
	var added, differs bool
	for _, c := range visibleColumns(o) {
		name, was := known[c.ID]
		if !was {
			// A new column must not capture a name of the text.
			for name = c.Name; r.words[ast.Fold(name)] || slices.Contains(all, ast.QuoteIdent(name)); {
				name += "_"
			}
		}
		added, differs = added || !was, differs || name != c.Name
		if all = append(all, ast.QuoteIdent(name)); was {
			kept, items = append(kept, ast.QuoteIdent(name)), append(items, ast.QuoteIdent(c.Name)+" AS "+ast.QuoteIdent(name))
		}
	}
	if added {
		for _, star := range r.stars[ref] {
			r.replace(star, star, strings.Join(kept, ", "))
		}
	}

	alias := ref.Alias.Name
	var last ast.Node = alias
	if alias.IsZero() {
		alias, last = ref.Name.Object(), ref.Name.Object()
	}
	name, as := Name(r.schema, r.path, o), " AS "+ast.QuoteIdent(alias.Name)
	switch {
	case added && (r.wildcards || r.mostGroupKeys >= len(pin.Columns) && r.namesWholeRow(alias)):
		name = "(SELECT " + strings.Join(items, ", ") + " FROM " + name + ")" + as
	case differs:
		name += as + "(" + strings.Join(all, ", ") + ")"
	case ref.Alias.Name.IsZero() && !alias.Means(o.Head().Name) && r.qualifies(alias.Key), ref.Alias.Columns != nil:
		name += as
	default:
		r.rename(catalog.Relations, ref.Name)
		return
	}
	end := r.end(last)
	if n := len(ref.Alias.Columns); n > 0 {
		end = r.endOfNextToken(r.end(ref.Alias.Columns[n-1]))
	}
	if keyword, short := r.shorthands[ref]; short {
		r.replace(keyword, keyword, "SELECT * FROM")
	}
	r.edits = append(r.edits, edit{ref.Name.Offset(), end, name})
}

// namesWholeRow reports whether the text uses a table's name as a value. If it also groups by
// each column of the table, that row cannot have the columns that were added later.
func (r *renderer) namesWholeRow(table ast.Ident) bool {
	return slices.ContainsFunc(r.columns, func(c columnMention) bool { return len(c.name) == 1 && c.name[0].Key == table.Key })
}

func (r *renderer) endOfNextToken(offset int) int {
	for r.ends[offset] == 0 {
		offset++
	}
	return r.ends[offset]
}

// qualifies reports whether the text may use a table's name to reach its columns.
func (r *renderer) qualifies(key string) bool {
	return r.wildcards || slices.ContainsFunc(r.columns, func(c columnMention) bool { return c.name.Schema().Key == key })
}

// renameColumns respells the columns of the table that the text belongs to, and takes the schema off those of the others.
func (r *renderer) renameColumns() {
	pin, own := r.pinOf(catalog.Relations, nil)
	for _, mention := range r.columns {
		name := mention.name
		if own != nil && (!mention.nested || !r.isInner(name)) {
			r.renameOwnColumn(mention, pin, own)
		} else if len(name) > 2 {
			r.edits = append(r.edits, edit{name.Offset(), name.Schema().Offset(), ""})
		}
	}
}

// isInner reports whether a column belongs to a table that a subquery reads.
func (r *renderer) isInner(name ast.Name) bool {
	return slices.ContainsFunc(r.tables, func(ref *ast.TableRef) bool {
		if len(name) > 1 {
			return name.Schema().Key == ref.Alias.Name.Key || ref.Alias.Name.IsZero() && name.Schema().Key == ref.Name.Object().Key
		}
		pin, _ := r.pinOf(catalog.Relations, ref.Name)
		return pin != nil && pinnedNamed(pin, name[0]) != nil
	})
}

func pinnedNamed(pin *catalog.Pin, name ast.Ident) *catalog.PinnedColumn {
	if i := slices.IndexFunc(pin.Columns, func(c catalog.PinnedColumn) bool { return name.Means(c.Name) }); i >= 0 {
		return &pin.Columns[i]
	}
	return nil
}

func (r *renderer) renameOwnColumn(mention columnMention, pin *catalog.Pin, own catalog.Object) {
	name := mention.name
	t, pinned := own.(*catalog.Table), pinnedNamed(pin, name.Object())
	if pinned == nil || !pinned.Used || t.Position(pinned.ID) < 0 {
		return
	}
	now := t.Column(pinned.ID).Name
	if name.Object().Means(now) && (len(name) == 1 || len(name) == 2 && name[0].Means(t.Name)) {
		return
	}
	if now = ast.QuoteIdent(now); mention.nested {
		now = ast.QuoteIdent(t.Name) + "." + now
	}
	r.replace(name[0], name.Object(), now)
}
