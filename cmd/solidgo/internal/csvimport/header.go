package csvimport

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/catalog/systable/describe"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func (m *importer) fieldName(i int) string {
	if m.header != nil && m.header[i] != "" {
		return m.header[i]
	}
	return fmt.Sprint("column_", i+1)
}

// keptFields returns the places of the fields that --skip-column leaves.
func (m *importer) keptFields() (fields []int, err error) {
	skipped := make([]bool, m.width)
	for _, name := range m.SkipColumns {
		found := false
		for i := range skipped {
			if ast.Fold(m.fieldName(i)) == ast.Fold(name) {
				skipped[i], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("--skip-column names the column %q, which the file does not have", name)
		}
	}
	for i := range skipped {
		if !skipped[i] {
			fields = append(fields, i)
		}
	}
	if fields == nil {
		return nil, errors.New("--skip-column leaves no column to import")
	}
	return fields, nil
}

// nameColumns gives a new table's columns the header's names, made distinct.
func (m *importer) nameColumns(fields []int) error {
	taken := make(map[string]bool)
	for _, i := range fields {
		base := m.fieldName(i)
		name := base
		for n := 2; taken[ast.Fold(name)]; n++ {
			name = fmt.Sprint(base, "_", n)
		}
		taken[ast.Fold(name)] = true
		m.columns = append(m.columns, &column{name: name, field: i, inferred: true, kind: value.Text})
	}
	for _, name := range m.Text {
		i := slices.IndexFunc(m.columns, func(c *column) bool { return ast.Fold(c.name) == ast.Fold(name) })
		if i < 0 {
			return fmt.Errorf("--text names the column %q, which the file does not have", name)
		}
		m.columns[i].inferred = false
	}
	return nil
}

// matchColumns pairs the file's columns with a table's, by name or, without a header, by place.
func (m *importer) matchColumns(t *table, fields []int) error {
	stored := t.storedColumns()
	if m.header == nil && len(fields) > len(stored) {
		return textfile.Errorf(m.firstLine, "the row has %d fields, and table %q takes %d", len(fields), t.Name, len(stored))
	}
	for place, i := range fields {
		var target *describe.Column
		if m.header == nil {
			target = t.columnNamed(stored[place])
		} else if target = t.columnNamed(m.header[i]); target == nil {
			target = t.columnNamed(strings.ReplaceAll(m.header[i], " ", "_"))
		}
		switch {
		case target == nil:
			return textfile.Errorf(m.firstLine, "table %q has no column %q, only %s; --skip-column '%[2]s' passes over it, --skip N over lines above the header, and --no-header takes columns by place",
				t.Name, m.fieldName(i), columnList(stored))
		case slices.ContainsFunc(m.columns, func(c *column) bool { return c.name == target.Name }):
			return textfile.Errorf(m.firstLine, "the header names the column %q twice", target.Name)
		case target.Generated:
			m.Note(fmt.Sprintf("column %q is generated, so its values in the file are passed over", target.Name))
		default:
			kind := client.TypeOf(target.BaseType).Kind
			if target.Labels != nil {
				kind = value.Enum
			}
			m.columns = append(m.columns, &column{name: target.Name, field: i, kind: kind, notNull: target.NotNull, labels: target.Labels})
		}
	}
	return nil
}
