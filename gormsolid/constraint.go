package gormsolid

import (
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
)

// withConstraint runs do on a constraint, named by itself or by its field, and on the table
// that holds it: for a has-one or has-many relation that is the other model's.
func (m schemaMigrator) withConstraint(model any, name string, do func(holder table, name string, declared schema.ConstraintInterface) error) error {
	return m.withTable(model, func(t table) error {
		declared, holder := m.GuessConstraintInterfaceAndTable(t.Statement, name)
		if declared == nil {
			return do(t, name, nil)
		}
		if holder != t.Table {
			t = namedTable(t.Statement, holder)
		}
		return do(t, declared.GetName(), declared)
	})
}

func (m schemaMigrator) HasConstraint(model any, name string) (found bool) {
	err := m.withConstraint(model, name, func(t table, name string, _ schema.ConstraintInterface) error {
		found = m.has(t, "solidgo_constraints", "constraint_name", name)
		return nil
	})
	return err == nil && found
}

func (m schemaMigrator) CreateConstraint(model any, name string) error {
	return m.withConstraint(model, name, func(t table, name string, declared schema.ConstraintInterface) error {
		if declared == nil {
			return fmt.Errorf("gormsolid: the model of %s declares no constraint %q", t.sql(), name)
		}
		text, vars := declared.Build()
		return m.DB.Exec("ALTER TABLE ? ADD "+text, append([]any{clause.Expr{SQL: t.sql()}}, vars...)...).Error
	})
}

func (m schemaMigrator) DropConstraint(model any, name string) error {
	return m.withConstraint(model, name, func(t table, name string, _ schema.ConstraintInterface) error {
		return m.exec("ALTER TABLE " + t.sql() + " DROP CONSTRAINT " + quoteName(name))
	})
}

// MigrateColumnUnique adds or drops the constraint of a `unique` tag. It drops only one that
// bears GORM's name for it: any other was written by hand, and is not the model's to remove.
func (m schemaMigrator) MigrateColumnUnique(model any, field *schema.Field, column gorm.ColumnType) error {
	unique, ok := column.Unique()
	if !ok || field.PrimaryKey || unique == field.Unique {
		return nil
	}
	return m.withTable(model, func(t table) error {
		name := m.uniqueName(field)
		switch {
		case field.Unique:
			return m.exec("ALTER TABLE " + t.sql() + " " + m.addUnique(field))
		case m.has(t, "solidgo_constraints", "constraint_name", name):
			return m.exec("ALTER TABLE " + t.sql() + " DROP CONSTRAINT " + quoteName(name))
		}
		return nil
	})
}

func (m schemaMigrator) uniqueName(field *schema.Field) string {
	return m.DB.NamingStrategy.UniqueName(field.Schema.Table, field.DBName)
}

func (m schemaMigrator) addUnique(field *schema.Field) string {
	return "ADD CONSTRAINT " + quoteName(m.uniqueName(field)) + " UNIQUE (" + quoteName(field.DBName) + ")"
}
