package sqlc

import (
	"database/sql"
	_ "embed"
	"encoding/json"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

//go:embed schema.sql
var schema string

var template = solidtest.NewTemplate(func(db *sql.DB) error {
	_, err := db.Exec(schema)
	return err
})

func TestDirect(t *testing.T) {
	db := template.Fork(t)
	exercise(t, db, New(db))
}

func TestPrepared(t *testing.T) {
	db := template.Fork(t)
	q, err := Prepare(t.Context(), db)
	must.Succeed(t, err)
	exercise(t, db, q)
	must.Succeed(t, q.Close())
}

func exercise(t *testing.T, db *sql.DB, q *Queries) {
	ctx := t.Context()
	fragile := sql.NullString{String: "fragile", Valid: true}
	params := PackParams{Tracking: uuid.UUID{1}, Postage: "3.1", Labels: []string{"up", `a "b", c`}, Customs: json.RawMessage(`{"tea": 2}`), Note: fragile}
	first, err := q.Pack(ctx, params)
	must.Succeed(t, err)
	must.Equal(t, first, Parcel{ID: 1, Tracking: params.Tracking, Stage: StagePacked, Postage: "3.10", Labels: params.Labels, Customs: params.Customs, Note: fragile})
	_, err = q.Pack(ctx, params)
	must.Fail(t, err, "23505")
	second, err := q.Pack(ctx, PackParams{Tracking: uuid.UUID{2}, Postage: "0.95", Labels: []string{}, Customs: json.RawMessage(`{}`)})
	must.Succeed(t, err)

	tx, err := db.Begin()
	must.Succeed(t, err)
	noon := time.Date(2030, 1, 2, 12, 0, 0, 0, time.UTC)
	sent, err := q.WithTx(tx).Send(ctx, SendParams{SentAt: noon, Ids: []int64{first.ID, second.ID, 99}})
	must.Succeed(t, err)
	must.Equal(t, sent, 2)
	must.Succeed(t, tx.Commit())

	for _, search := range []struct {
		params SearchParams
		want   Parcel
	}{
		{SearchParams{Stage: StageSent, Limit: 5, Note: fragile}, first},
		{SearchParams{Stage: StageSent, Limit: 5, Offset: 1}, second},
	} {
		found, err := q.Search(ctx, search.params)
		must.Succeed(t, err)
		search.want.Stage, search.want.SentAt = StageSent, sql.NullTime{Time: noon, Valid: true}
		must.Equal(t, found, []Parcel{search.want})
	}
	totals, err := q.Totals(ctx)
	must.Succeed(t, err)
	must.Equal(t, totals, TotalsRow{Count: 2, Postage: "4.05"})
}
