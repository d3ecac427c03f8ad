package gormsolid

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"
)

// declaredIndex returns the model's index of a name or of a field, or nil.
func (t table) declaredIndex(name string) *schema.Index {
	if t.Schema == nil {
		return nil
	}
	return t.Schema.LookIndex(name)
}

func (t table) indexName(name string) string {
	if index := t.declaredIndex(name); index != nil {
		return index.Name
	}
	return name
}

func (m schemaMigrator) HasIndex(model any, name string) (found bool) {
	err := m.withTable(model, func(t table) error {
		found = m.has(t, "solidgo_indexes", "index_name", t.indexName(name))
		return nil
	})
	return err == nil && found
}

func (m schemaMigrator) CreateIndex(model any, name string) error {
	return m.withTable(model, func(t table) error {
		index := t.declaredIndex(name)
		if index == nil {
			return fmt.Errorf("gormsolid: the model of %s declares no index %q", t.sql(), name)
		}
		if err := m.exec(indexDefinition(t, index)); err != nil || index.Comment == "" {
			return err
		}
		return m.exec("COMMENT ON INDEX " + t.sibling(index.Name) + " IS " + quoteText(index.Comment))
	})
}

func indexDefinition(t table, index *schema.Index) string {
	keys := make([]string, len(index.Fields))
	for i, key := range index.Fields {
		keys[i] = words(cmp.Or(key.Expression, quoteName(key.DBName)), prefixed("COLLATE ", key.Collate), key.Sort)
	}
	before, after := "", index.Option
	if strings.EqualFold(strings.TrimSpace(after), "CONCURRENTLY") {
		before, after = after, ""
	}
	return words("CREATE", index.Class, "INDEX", before, "IF NOT EXISTS", quoteName(index.Name), "ON", t.sql(), prefixed("USING ", index.Type),
		"("+strings.Join(keys, ",")+")", after, prefixed("WHERE ", index.Where))
}

// words joins the parts that are not empty.
func words(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

func (m schemaMigrator) DropIndex(model any, name string) error {
	return m.withTable(model, func(t table) error { return m.exec("DROP INDEX " + t.sibling(t.indexName(name))) })
}

func (m schemaMigrator) RenameIndex(model any, from, to string) error {
	return m.withTable(model, func(t table) error {
		return m.exec("ALTER INDEX " + t.sibling(t.indexName(from)) + " RENAME TO " + quoteName(t.indexName(to)))
	})
}

// GetIndexes lists the indexes made by CREATE INDEX. Those that serve constraints cannot be dropped, and are left out.
func (m schemaMigrator) GetIndexes(model any) (indexes []gorm.Index, err error) {
	var keys []struct {
		TableName, IndexName, Key string
		IsUnique                  bool
	}
	err = m.withTable(model, func(t table) error {
		return m.describe(t, "table_name, index_name, COALESCE(column_name, expression) AS key, is_unique", "solidgo_index_columns",
			"AND origin = 'INDEX' ORDER BY index_name, ordinal_position").Scan(&keys).Error
	})
	var index *migrator.Index
	for _, key := range keys {
		if index == nil || index.NameValue != key.IndexName {
			index = &migrator.Index{TableName: key.TableName, NameValue: key.IndexName, PrimaryKeyValue: known(false), UniqueValue: known(key.IsUnique)}
			indexes = append(indexes, index)
		}
		index.ColumnList = append(index.ColumnList, key.Key)
	}
	return indexes, err
}

func known(b bool) sql.NullBool { return sql.NullBool{Bool: b, Valid: true} }
