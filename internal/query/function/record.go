package function

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

// There is no type for a row, so the row of a set-returning function that is used as one value is its text.

// WithRecord returns t with one more column, which holds the text of the whole row.
func (t *Table) WithRecord() *Table {
	whole := *t
	whole.Columns = append(slices.Clip(t.Columns), Column{t.Name, value.TypeOf(value.Text)})
	whole.Open = func(ctx *Context, args []value.Value) (Rows, error) {
		rows, err := t.Open(ctx, args)
		return &recordRows{rows, ctx, t.Columns}, err
	}
	return &whole
}

type recordRows struct {
	Rows
	ctx     *Context
	columns []Column
}

var fieldEscaper = strings.NewReplacer(`"`, `""`, `\`, `\\`)

func (r *recordRows) Next(row []value.Value) (bool, error) {
	last := len(r.columns)
	if more, err := r.Rows.Next(row[:last]); !more || err != nil {
		return false, err
	}
	fields := make([]string, last)
	for i, c := range r.columns {
		if row[i].IsNull() {
			continue
		}
		if fields[i] = outputText(r.ctx, row[i], c.Type); fields[i] == "" || strings.ContainsAny(fields[i], "(),\"\\ \t\n\r\v\f") {
			fields[i] = `"` + fieldEscaper.Replace(fields[i]) + `"`
		}
	}
	row[last] = value.NewText("(" + strings.Join(fields, ",") + ")")
	return true, nil
}

// RecordField returns the function of a row's text and a position from 0 that gives the text of that field.
func RecordField() *Scalar {
	text := value.TypeOf(value.Text)
	return &Scalar{Name: "field", Args: []value.Type{text, value.TypeOf(value.Int)}, Result: text, Strict: true, Eval: recordField}
}

func recordField(_ *Context, args []value.Value) (value.Value, error) {
	record, position := args[0].Text(), args[1].Int()
	var field []byte
	quoted, present := false, false
	for i := 1; i < len(record)-1 && position >= 0; i++ {
		switch c := record[i]; {
		case c == ',' && !quoted:
			position--
			continue
		case quoted && (c == '\\' || c == '"' && record[i+1] == '"'):
			i++
		case c == '"':
			quoted, present = !quoted, present || position == 0
			continue
		}
		if position == 0 {
			field, present = append(field, record[i]), true
		}
	}
	return textOrNull(string(field), present)
}

// ColumnNames lists the columns of a set-returning function that has several, or else returns nil.
func ColumnNames(function string) (names []string) {
	if overloads := builtins().tables[function]; overloads != nil {
		for _, c := range overloads.signatures()[0].columns {
			names = append(names, c.name)
		}
	}
	return names
}
