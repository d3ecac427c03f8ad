// Package sqlx_test runs github.com/jmoiron/sqlx on SolidGo.
package sqlx_test

import (
	"database/sql"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/jmoiron/sqlx/types"

	"github.com/solidgo/solidgo/compat/internal/must"
)

type loan struct {
	ID       int64
	Title    string
	Due      time.Time
	Renewals sql.NullInt64
	Notes    types.JSONText
}

var due = time.Date(2031, 3, 9, 0, 0, 0, 0, time.UTC)

func open(t *testing.T) (*sqlx.DB, []loan) {
	db, err := sqlx.Connect("solidgo", ":memory:")
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	db.MustExec("CREATE TABLE loan (id BIGINT PRIMARY KEY, title TEXT NOT NULL, due DATE, renewals INT, notes JSON)")
	loans := []loan{
		{1, "Tides", due, sql.NullInt64{}, types.JSONText(`{"shelf":4}`)},
		{2, "Knots", due, sql.NullInt64{Int64: 2, Valid: true}, types.JSONText(`[]`)},
		{3, "Charts", due.AddDate(0, 1, 0), sql.NullInt64{}, types.JSONText(`{}`)},
	}
	_, err = db.NamedExec("INSERT INTO loan (id, title, due, renewals, notes) VALUES (:id, :title, :due, :renewals, :notes)", loans)
	must.Succeed(t, err)
	return db, loans
}

func TestStructsMapsAndLists(t *testing.T) {
	db, loans := open(t)
	var all []loan
	must.Succeed(t, db.Select(&all, "SELECT * FROM loan ORDER BY id"))
	must.Equal(t, all, loans)

	var one loan
	must.Equal(t, db.Get(&one, "SELECT * FROM loan WHERE id = $1", 9), sql.ErrNoRows)

	query, args, err := sqlx.In("SELECT title FROM loan WHERE id IN (?) AND due = ? ORDER BY id", []int{2, 3}, due)
	must.Succeed(t, err)
	var titles []string
	must.Succeed(t, db.Select(&titles, db.Rebind(query), args...))
	must.Equal(t, titles, []string{"Knots"})

	row := map[string]any{}
	must.Succeed(t, db.QueryRowx("SELECT count(*) AS n, max(title) AS last FROM loan").MapScan(row))
	must.Equal(t, row, map[string]any{"n": int64(3), "last": "Tides"})
}

func TestNamedStatementInTransaction(t *testing.T) {
	db, loans := open(t)
	renew, err := db.PrepareNamed("UPDATE loan SET renewals = COALESCE(renewals, 0) + 1 WHERE id = :id RETURNING *")
	must.Succeed(t, err)
	tx := db.MustBegin()
	var renewed loan
	must.Succeed(t, tx.NamedStmt(renew).Get(&renewed, loans[1]))
	must.Equal(t, renewed.Renewals.Int64, 3)
	must.Succeed(t, tx.Rollback())
	must.Answer(t, db.DB, "SELECT renewals FROM loan WHERE id = 2", 2)
}
