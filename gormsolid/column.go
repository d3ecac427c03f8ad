package gormsolid

import (
	"database/sql"
	"fmt"
	"reflect"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"

	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// storedColumn is a column as the database has it.
type storedColumn struct {
	describedColumn
	sqlType    sqlType
	defaultSQL string // as written, where DefaultValue gives a string without its quotes
	generation string
}

// describedColumn is GORM's description of a column. It is embedded under this name because
// a field named ColumnType would hide the method ColumnType.
type describedColumn = gorm.ColumnType

// columnRow is a row of solidgo_columns.
type columnRow struct {
	name, declaredType, typeName           string
	baseType                               string // of a domain, and otherwise the same as typeName
	length, scale                          sql.NullInt64
	initial, generation, comment           sql.NullString
	nullable, identity, primaryKey, unique bool
}

// baseType gives the base of a column's domain, or else the column's own type.
const baseType = `COALESCE((SELECT d.data_type FROM information_schema.domains d
	WHERE d.domain_name = type_name ORDER BY d.domain_schema <> table_schema LIMIT 1), type_name)`

func (m schemaMigrator) columns(t table) (columns []storedColumn, err error) {
	rows, err := m.describe(t, `column_name, declared_type, type_name, length, scale, column_default, generation_expression,
		comment, is_nullable, is_identity, is_primary_key, is_unique, `+baseType, "solidgo_columns", "ORDER BY ordinal_position").Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var r columnRow
		if err := rows.Scan(&r.name, &r.declaredType, &r.typeName, &r.length, &r.scale, &r.initial, &r.generation,
			&r.comment, &r.nullable, &r.identity, &r.primaryKey, &r.unique, &r.baseType); err != nil {
			return nil, err
		}
		r.name = t.modelSpelling(r.name)
		column, err := r.column()
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, rows.Err()
}

// modelSpelling returns a column's name in the model's case. SolidGo ignores case, and GORM does not.
func (t table) modelSpelling(column string) string {
	if t.Schema != nil && t.Schema.FieldsByDBName[column] == nil {
		for _, name := range t.Schema.DBNames {
			if strings.EqualFold(name, column) {
				return name
			}
		}
	}
	return column
}

func (r columnRow) column() (storedColumn, error) {
	t, err := parseType(r.declaredType)
	text := func(s string) sql.NullString { return sql.NullString{String: s, Valid: true} }
	c := migrator.ColumnType{
		NameValue: text(r.name), DataTypeValue: text(r.typeName), ColumnTypeValue: text(r.declaredType),
		PrimaryKeyValue: known(r.primaryKey), UniqueValue: known(r.unique), AutoIncrementValue: known(r.identity),
		NullableValue: known(r.nullable), CommentValue: r.comment, DefaultValueValue: bareDefault(r.initial.String),
		ScanTypeValue: r.scanType(),
	}
	switch kind := t.scalar(); kind {
	case value.Null:
	case value.Decimal:
		c.DecimalSizeValue, c.ScaleValue = r.length, r.scale
	default:
		c.LengthValue, c.DecimalSizeValue = r.length, r.scale
	}
	return storedColumn{describedColumn: c, sqlType: t, defaultSQL: r.initial.String, generation: r.generation.String}, err
}

// scanType returns the Go type that PostgreSQL's driver reports for the column. gorm.io/gen
// makes the fields of a model from it, so both databases lead to the same models.
func (r columnRow) scanType() reflect.Type {
	t, _, _ := value.LookupType(r.baseType, nil) // the zero Type for an array or an enum
	switch t.Kind {
	case value.TinyInt, value.SmallInt:
		return reflect.TypeFor[int16]()
	case value.Int:
		return reflect.TypeFor[int32]()
	case value.Real:
		return reflect.TypeFor[float32]()
	case value.Decimal:
		return reflect.TypeFor[float64]()
	case value.Null, value.JSON, value.JSONB:
		return reflect.TypeFor[string]()
	}
	return t.ScanType()
}

// bareDefault spells a default as a tag does: a string loses its quotes, and NULL is no default.
func bareDefault(text string) sql.NullString {
	switch parts := expressionTokens(text); {
	case len(parts) == 0:
		return sql.NullString{}
	case len(parts) == 1 && parts[0].Kind == parser.String:
		text = parts[0].Text
	}
	return sql.NullString{String: text, Valid: true}
}

func (m schemaMigrator) ColumnTypes(model any) (types []gorm.ColumnType, err error) {
	err = m.withTable(model, func(t table) error {
		columns, err := m.columns(t)
		if err == nil && len(columns) == 0 {
			_, err = m.TableType(model) // a table may have no columns
		}
		for _, column := range columns {
			types = append(types, column)
		}
		return err
	})
	return types, err
}

func (t table) field(name string) (*schema.Field, error) {
	if t.Schema != nil {
		if field := t.Schema.LookUpField(name); field != nil {
			return field, nil
		}
	}
	return nil, fmt.Errorf("gormsolid: the model of %s has no field %q", t.sql(), name)
}

func (m schemaMigrator) HasColumn(model any, name string) (found bool) {
	err := m.withTable(model, func(t table) error {
		if field, err := t.field(name); err == nil {
			name = field.DBName
		}
		found = m.has(t, "solidgo_columns", "column_name", name)
		return nil
	})
	return err == nil && found
}

// AddColumn also adds the field's unique constraint, which GORM's own leaves to the next migration.
func (m schemaMigrator) AddColumn(model any, name string) error {
	return m.withTable(model, func(t table) error {
		field, err := t.field(name)
		if err != nil || field.IgnoreMigration {
			return err
		}
		text := "ALTER TABLE " + t.sql() + " ADD " + quoteName(field.DBName) + " " + m.DB.Migrator().FullDataTypeOf(field).SQL
		if field.Unique {
			text += ", " + m.addUnique(field)
		}
		if err := m.exec(text); err != nil {
			return err
		}
		return m.commentOnNew(t, field)
	})
}

// commentOf returns a field's comment, which a tag may put in quotes.
func commentOf(field *schema.Field) string {
	text := field.Comment
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '\'' || text[0] == '"') {
		return text[1:last]
	}
	return text
}

func (m schemaMigrator) commentOnNew(t table, field *schema.Field) error {
	if field.IgnoreMigration {
		return nil
	}
	return m.migrateComment(t, field, "")
}

// migrateComment sets a field's comment. If it has none, one that was written in SQL stays.
func (m schemaMigrator) migrateComment(t table, field *schema.Field, current string) error {
	comment := commentOf(field)
	if comment == "" || comment == current {
		return nil
	}
	return m.exec("COMMENT ON COLUMN " + t.sql() + "." + quoteName(field.DBName) + " IS " + quoteText(comment))
}
