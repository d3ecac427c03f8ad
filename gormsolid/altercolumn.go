package gormsolid

import (
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// wantedColumn is a column as a field declares it. It is read from the field's SQL by the
// engine's parser, so neither a type's spelling nor clauses inside a `type` tag make it
// differ from the column that the same SQL created.
type wantedColumn struct {
	name                   string // in quotes
	sqlType                sqlType
	typeSQL                string
	notNull, identity      bool
	always                 bool // of an identity
	keepsDefault           bool
	defaultSQL, generation string
}

func (m schemaMigrator) wantedColumn(field *schema.Field) (w wantedColumn, err error) {
	definition := m.DB.Migrator().FullDataTypeOf(field).SQL
	script, err := parser.Parse("CREATE TABLE t (c " + definition + ")")
	if err != nil {
		return w, fmt.Errorf("gormsolid: field %s has the definition %q: %w", field.Name, definition, err)
	}
	column := script.Statements[0].Node.(*ast.CreateTable).Columns[0]
	w.name, w.keepsDefault = quoteName(field.DBName), field.DefaultValue == keepDefault
	w.sqlType, err = resolveType(column.Type)
	w.typeSQL = leadingType(definition)
	w.identity, w.always = column.Identity != nil, column.Identity != nil && column.Identity.Always
	if integer := serialTypes[column.Type.Name]; integer != "" {
		w.typeSQL, w.identity = integer, true
	}
	w.notNull = column.NotNull || w.identity || field.PrimaryKey
	if column.Default != nil {
		w.defaultSQL = column.Default.Text
	}
	if column.Generated != nil {
		w.generation = column.Generated.Text
	}
	return w, err
}

// leadingType returns the longest start of a column's definition that is a type.
func leadingType(definition string) string {
	for _, token := range slices.Backward(tokens(definition)) {
		if _, err := parser.ParseType(definition[:token.End]); err == nil {
			return definition[:token.End]
		}
	}
	return definition
}

// MigrateColumn brings a column into line with its field. Of a primary key it changes only the comment.
func (m schemaMigrator) MigrateColumn(model any, field *schema.Field, column gorm.ColumnType) error {
	if field.IgnoreMigration {
		return nil
	}
	err := m.withTable(model, func(t table) (err error) {
		stored, ours := column.(storedColumn)
		if !ours {
			if stored, err = m.column(t, field.DBName); err != nil {
				return err
			}
		}
		if field.PrimaryKey {
			comment, _ := stored.Comment()
			return m.migrateComment(t, field, comment)
		}
		return m.alter(t, field, stored, automatic)
	})
	if err != nil {
		return err
	}
	return m.DB.Migrator().MigrateColumnUnique(model, field, column)
}

func (m schemaMigrator) AlterColumn(model any, name string) error {
	return m.withTable(model, func(t table) error {
		field, err := t.field(name)
		if err != nil {
			return err
		}
		stored, err := m.column(t, field.DBName)
		if err != nil {
			return err
		}
		return m.alter(t, field, stored, requested)
	})
}

func (m schemaMigrator) column(t table, name string) (storedColumn, error) {
	columns, err := m.columns(t)
	if err != nil {
		return storedColumn{}, err
	}
	for _, column := range columns {
		if strings.EqualFold(column.Name(), name) {
			return column, nil
		}
	}
	return storedColumn{}, fmt.Errorf("gormsolid: table %s has no column %q", t.sql(), name)
}

// alterReason is why a column is being altered.
type alterReason int

const (
	automatic alterReason = iota // by AutoMigrate, which GORM promises will not alter a column just to forbid NULL
	requested                    // by AlterColumn
)

const setNotNull = "SET NOT NULL"

// alter changes a column in one statement, so that it changes wholly or not at all.
func (m schemaMigrator) alter(t table, field *schema.Field, stored storedColumn, why alterReason) error {
	wanted, err := m.wantedColumn(field)
	if err != nil {
		return err
	}
	if wanted.generation != "" && !sameExpression(wanted.generation, stored.generation) {
		return fmt.Errorf("gormsolid: cannot change how column %s of %s is generated; drop the column first", wanted.name, t.sql())
	}
	actions := alterations(stored, wanted)
	if len(actions) > 1 || len(actions) == 1 && (actions[0] != setNotNull || why == requested) {
		column := " ALTER COLUMN " + wanted.name + " "
		if err := m.exec("ALTER TABLE " + t.sql() + column + strings.Join(actions, ","+column)); err != nil {
			return err
		}
	}
	comment, _ := stored.Comment()
	return m.migrateComment(t, field, comment)
}

// alterations returns the actions of ALTER COLUMN that turn one column into the other.
func alterations(from storedColumn, to wantedColumn) (actions []string) {
	add := func(needed bool, action string) {
		if needed {
			actions = append(actions, action)
		}
	}
	identity, _ := from.AutoIncrement()
	nullable, _ := from.Nullable()
	primaryKey, _ := from.PrimaryKey()
	// An identity also stays if the model gives nextval as the default, or if the column is a
	// primary key and the model gives no default.
	keepsIdentity := identity && (to.identity || to.keepsDefault || primaryKey && to.defaultSQL == "" ||
		strings.HasPrefix(strings.ToLower(to.defaultSQL), "nextval"))
	retyped := from.sqlType != to.sqlType
	// The old default need not suit the new type.
	newDefault := !to.keepsDefault && !keepsIdentity && (retyped || identity || !sameExpression(from.defaultSQL, to.defaultSQL))

	add(identity && !keepsIdentity, "DROP IDENTITY IF EXISTS")
	add(newDefault && (identity || from.defaultSQL != ""), "DROP DEFAULT")
	add(retyped, "TYPE "+to.typeSQL+prefixed(" USING ", conversion(from.sqlType, to)))
	add(newDefault && to.defaultSQL != "", "SET DEFAULT "+to.defaultSQL)
	add(nullable && to.notNull, setNotNull)
	add(!nullable && !to.notNull && !primaryKey && !keepsIdentity, "DROP NOT NULL")
	add(to.identity && !identity && to.always, "ADD GENERATED ALWAYS AS IDENTITY")
	add(to.identity && !identity && !to.always, "ADD GENERATED BY DEFAULT AS IDENTITY")
	return actions
}

// conversion returns the expression that gives a column's values their new type, or "" if assignment does.
func conversion(old sqlType, w wantedColumn) string {
	switch from, to := old.scalar(), w.sqlType.scalar(); {
	case from == value.Bytes && to == value.Text:
		return "convert_from(" + w.name + ", 'UTF8')"
	case from == value.Text && to == value.Bytes:
		return "convert_to(" + w.name + ", 'UTF8')"
	case w.sqlType.kind == value.Text, w.sqlType.kind == value.Bytes:
		return "" // a cast would cut long values short, where assignment refuses them
	case from.IsInteger() && to.IsInteger():
		return "" // widening then rewrites nothing
	case from.IsNumeric() && to == value.Bool:
		return w.name + " <> 0"
	case from == value.Bool && to.IsNumeric():
		return w.name + "::integer"
	}
	return w.name + "::" + w.typeSQL
}

// sameExpression reports whether two expressions differ only in spelling.
func sameExpression(a, b string) bool {
	return slices.EqualFunc(expressionTokens(a), expressionTokens(b), func(a, b parser.Token) bool {
		return a.Kind == b.Kind && a.Text == b.Text
	})
}

// expressionTokens returns an expression's tokens without the parentheses around it, a
// string's or NULL's cast, and the quotes and case of names. NULL has none, like no default.
func expressionTokens(text string) []parser.Token {
	all := tokens(text)
	for i, token := range all {
		if token.Kind == parser.QuotedName {
			all[i].Kind, all[i].Text = parser.Word, ast.Fold(token.Text)
		}
	}
	is := func(i int, kind parser.TokenKind, text string) bool {
		return all[i].Kind == kind && all[i].Text == text
	}
	for len(all) > 2 && is(0, parser.Symbol, "(") && is(len(all)-1, parser.Symbol, ")") {
		if _, err := parser.ParseExpr(text[all[0].End:all[len(all)-1].Pos]); err != nil {
			break // the two are not a pair
		}
		all = all[1 : len(all)-1]
	}
	if len(all) > 2 && is(1, parser.Symbol, "::") && (all[0].Kind == parser.String || is(0, parser.Word, "null")) {
		if _, err := parser.ParseType(text[all[1].End:all[len(all)-1].End]); err == nil {
			all = all[:1]
		}
	}
	if len(all) == 1 && is(0, parser.Word, "null") {
		return nil
	}
	return all
}
