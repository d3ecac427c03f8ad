package gormsolid

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/migrator"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// schemaMigrator is GORM's generic migrator, with SolidGo's system tables and statements.
type schemaMigrator struct{ migrator.Migrator }

// table is the table that a call of the migrator is about.
type table struct {
	*gorm.Statement        // its Schema is nil if the caller gave a name and not a model
	schemaName      string // empty for the current schema
	name            string
}

// withTable runs do on the table of a model or a name.
func (m schemaMigrator) withTable(model any, do func(table) error) error {
	return m.RunWithValue(model, func(stmt *gorm.Statement) error {
		t := namedTable(stmt, stmt.Table)
		// For schema.table, GORM keeps only the last part in Table, and the whole in TableExpr.
		if stmt.TableExpr != nil {
			if whole := namedTable(stmt, stmt.TableExpr.SQL); whole.name == t.name {
				t = whole
			}
		}
		return do(t)
	})
}

func namedTable(stmt *gorm.Statement, dotted string) table {
	t := table{Statement: stmt}
	for more := true; more; {
		t.schemaName = t.name
		t.name, dotted, more = cutName(dotted)
	}
	return t
}

// sibling spells the name of an object in the table's schema.
func (t table) sibling(name string) string {
	if t.schemaName == "" {
		return quoteName(name)
	}
	return quoteName(t.schemaName) + "." + quoteName(name)
}

func (t table) sql() string { return t.sibling(t.name) }

// exec sends SQL as it is: GORM would read a ? or an @ in it as a placeholder.
func (m schemaMigrator) exec(text string) error { return m.DB.Exec("?", clause.Expr{SQL: text}).Error }

// reader returns a handle that runs its queries even in a dry run.
func (m schemaMigrator) reader() *gorm.DB {
	db := m.DB.Session(&gorm.Session{NewDB: true})
	db.DryRun = false
	return db
}

// describe queries the rows that a system table has about t. more goes on after the condition.
func (m schemaMigrator) describe(t table, columns, systemTable, more string, args ...any) *gorm.DB {
	const about = " WHERE lower(table_schema) = lower(COALESCE(NULLIF(?, ''), current_schema())) AND lower(table_name) = lower(?) "
	return m.reader().Raw("SELECT "+columns+" FROM _system."+systemTable+about+more, append([]any{t.schemaName, t.name}, args...)...)
}

// has reports whether a system table lists a name for t. GORM's interface has no place for an error, which is only logged.
func (m schemaMigrator) has(t table, systemTable, column, name string) bool {
	var count int64
	m.describe(t, "count(*)", systemTable, "AND lower("+column+") = lower(?)", name).Scan(&count)
	return count > 0
}

func (m schemaMigrator) CurrentDatabase() (name string) {
	m.reader().Raw("SELECT current_database()").Scan(&name)
	return name
}

func (m schemaMigrator) GetTables() (names []string, err error) {
	err = m.reader().Raw(`SELECT table_name FROM _system.solidgo_tables
		WHERE table_schema = current_schema() AND table_type IN ('BASE TABLE', 'GLOBAL TEMPORARY') ORDER BY table_name`).Scan(&names).Error
	return names, err
}

func (m schemaMigrator) HasTable(model any) bool {
	kind, err := m.TableType(model)
	return err == nil && !strings.HasSuffix(kind.Type(), "VIEW")
}

func (m schemaMigrator) TableType(model any) (gorm.TableType, error) {
	var found []struct {
		TableSchema, TableName, TableType string
		Comment                           sql.NullString
	}
	err := m.withTable(model, func(t table) error {
		err := m.describe(t, "table_schema, table_name, table_type, comment", "solidgo_tables", "").Scan(&found).Error
		if err == nil && len(found) == 0 {
			return t.missing()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	row := found[0]
	return migrator.TableType{SchemaValue: row.TableSchema, NameValue: row.TableName, TypeValue: row.TableType, CommentValue: row.Comment}, nil
}

func (t table) missing() error {
	return sqlerr.New(sqlerr.UndefinedTable, "table %s does not exist", t.sql())
}

func (m schemaMigrator) CreateTable(models ...any) error {
	if err := m.Migrator.CreateTable(models...); err != nil {
		return err
	}
	for _, model := range m.ReorderModels(models, false) {
		err := m.withTable(model, func(t table) error {
			for _, name := range t.Schema.DBNames {
				if err := m.commentOnNew(t, t.Schema.FieldsByDBName[name]); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// DropTable also drops the views and foreign keys that depend on the tables, as GORM's other dialectors do.
func (m schemaMigrator) DropTable(models ...any) error {
	for _, model := range slices.Backward(m.ReorderModels(models, false)) {
		if err := m.withTable(model, func(t table) error { return m.exec("DROP TABLE IF EXISTS " + t.sql() + " CASCADE") }); err != nil {
			return err
		}
	}
	return nil
}

func (m schemaMigrator) RenameTable(from, to any) error {
	// Both arguments name their own table, whatever db.Table has said.
	m.DB = m.DB.Session(&gorm.Session{NewDB: true, Initialized: true})
	return m.withTable(from, func(old table) error {
		return m.withTable(to, func(renamed table) error {
			if renamed.schemaName != "" && !strings.EqualFold(renamed.schemaName, cmp.Or(old.schemaName, m.currentSchema())) {
				return fmt.Errorf("gormsolid: cannot rename %s to %s, in another schema; use ALTER TABLE ... SET SCHEMA", old.sql(), renamed.sql())
			}
			return m.exec("ALTER TABLE " + old.sql() + " RENAME TO " + quoteName(renamed.name))
		})
	})
}

func (m schemaMigrator) currentSchema() (name string) {
	m.reader().Raw("SELECT current_schema()").Scan(&name)
	return name
}

func (m schemaMigrator) CreateView(name string, option gorm.ViewOption) error {
	if option.Query == nil {
		return gorm.ErrSubQueryRequired
	}
	stmt := &gorm.Statement{DB: m.DB}
	stmt.AddVar(stmt, option.Query)
	query, err := inlineParameters(stmt.SQL.String(), stmt.Vars)
	if err != nil {
		return err
	}
	create := "CREATE VIEW "
	if option.Replace {
		create = "CREATE OR REPLACE VIEW "
	}
	return m.exec(strings.TrimSpace(create + stmt.Quote(name) + " AS " + query + " " + option.CheckOption))
}
