// Package gormsolid is GORM's dialector for SolidGo:
//
//	db, err := gorm.Open(gormsolid.Open("app.db"))
//
// The dialector is named "postgres". Plugins and custom types choose their SQL by that
// name, and PostgreSQL's is the SQL that SolidGo reads.
package gormsolid

import (
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Open returns a dialector for the database that a DSN names, as sql.Open("solidgo", dsn) does.
func Open(dsn string) gorm.Dialector {
	return dialector{connect: func() (gorm.ConnPool, error) { return sql.Open("solidgo", dsn) }}
}

// New returns a dialector over a database that is open already: a *sql.DB, a *sql.Conn, a
// *sql.Tx, or a wrapper of one. Closing it is left to the caller.
func New(db gorm.ConnPool) gorm.Dialector {
	return dialector{connect: func() (gorm.ConnPool, error) {
		if pool, isPool := db.(*sql.DB); db == nil || isPool && pool == nil {
			return nil, errors.New("gormsolid: New was given a nil database")
		}
		return db, nil
	}}
}

type dialector struct {
	connect func() (gorm.ConnPool, error)
}

var (
	_ gorm.SavePointerDialectorInterface = dialector{}
	_ gorm.ErrorTranslator               = dialector{}
)

func (dialector) Name() string { return "postgres" }

// generatedNameBytes is where PostgreSQL's dialector cuts the names that GORM makes up.
// With the same limit, a schema dumped from there needs no migration here.
const generatedNameBytes = 63

// Apply is called by gorm.Open before it fills in the defaults.
func (dialector) Apply(config *gorm.Config) error {
	switch naming := config.NamingStrategy.(type) {
	case nil:
		config.NamingStrategy = schema.NamingStrategy{IdentifierMaxLength: generatedNameBytes}
	case schema.NamingStrategy:
		config.NamingStrategy = withNameLimit(naming)
	case *schema.NamingStrategy:
		*naming = withNameLimit(*naming)
	}
	return nil
}

func withNameLimit(naming schema.NamingStrategy) schema.NamingStrategy {
	if naming.IdentifierMaxLength <= 0 {
		naming.IdentifierMaxLength = generatedNameBytes
	}
	return naming
}

func (d dialector) Initialize(db *gorm.DB) error {
	pool, err := d.connect()
	if err != nil {
		return err
	}
	db.ConnPool = pool
	callbacks.RegisterDefaultCallbacks(db, &callbacks.Config{
		CreateClauses: []string{"INSERT", "VALUES", "ON CONFLICT", "RETURNING"},
		UpdateClauses: []string{"UPDATE", "SET", "FROM", "WHERE", "RETURNING"},
		DeleteClauses: []string{"DELETE", "FROM", "WHERE", "RETURNING"},
	})
	return db.Callback().Create().After("gorm:create").Register("gormsolid:guessed_ids", dropGuessedIDs)
}

// dropGuessedIDs takes back the "@id" that GORM works out for maps without a model, unless it
// is certain. GORM assumes that a batch gets consecutive numbers, which writers side by side
// do not, and that a row is inserted, which an upsert's need not be.
func dropGuessedIDs(db *gorm.DB) {
	const key = "@id"
	_, upsert := db.Statement.Clauses["ON CONFLICT"]
	var guessed []map[string]any
	switch rows := db.Statement.Dest.(type) {
	case []map[string]any:
		guessed = rows
	case *[]map[string]any:
		guessed = *rows
	case map[string]any:
		if upsert {
			delete(rows, key)
		}
	case *map[string]any:
		if upsert {
			delete(*rows, key)
		}
	}
	for _, row := range guessed {
		delete(row, key)
	}
}

func (d dialector) Migrator(db *gorm.DB) gorm.Migrator {
	return schemaMigrator{migrator.Migrator{Config: migrator.Config{DB: db, Dialector: d, CreateIndexAfterCreateTable: true}}}
}

func (dialector) DefaultValueOf(*schema.Field) clause.Expression { return clause.Expr{SQL: "DEFAULT"} }

// BindVarTo numbers the placeholders, so that they mix with a $1 in a caller's own SQL.
func (dialector) BindVarTo(w clause.Writer, stmt *gorm.Statement, _ any) {
	w.WriteByte('$')
	w.WriteString(strconv.Itoa(len(stmt.Vars)))
}

func (dialector) QuoteTo(w clause.Writer, name string) { writeDottedName(w, name) }

var placeholder = regexp.MustCompile(`\$(\d+)`)

// Explain is for logs. What it returns is not exact enough to run.
func (dialector) Explain(text string, vars ...any) string {
	return logger.ExplainSQL(text, placeholder, "'", vars...)
}

func (dialector) SavePoint(tx *gorm.DB, name string) error {
	return tx.Exec("SAVEPOINT " + quoteName(unquoteName(name))).Error
}

func (dialector) RollbackTo(tx *gorm.DB, name string) error {
	// GORM rolls back on the handle that holds the error which made it do so, and would skip the statement.
	clean := tx.Session(&gorm.Session{})
	clean.Error = nil
	return clean.Exec("ROLLBACK TO SAVEPOINT " + quoteName(unquoteName(name))).Error
}

var gormErrors = map[string]error{
	sqlerr.UniqueViolation:     gorm.ErrDuplicatedKey,
	sqlerr.ForeignKeyViolation: gorm.ErrForeignKeyViolated,
	sqlerr.CheckViolation:      gorm.ErrCheckConstraintViolated,
	sqlerr.UndefinedColumn:     gorm.ErrInvalidField,
}

// Translate makes an error match GORM's with errors.Is, and keeps the *solidgo.Error for errors.As.
func (dialector) Translate(err error) error {
	if cause, ok := errors.AsType[*solidgo.Error](err); ok {
		if known := gormErrors[cause.Code]; known != nil && !errors.Is(err, known) {
			return fmt.Errorf("%w: %w", known, err)
		}
	}
	return err
}
