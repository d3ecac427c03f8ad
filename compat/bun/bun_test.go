// Package bun_test runs github.com/uptrace/bun on SolidGo.
package bun_test

import (
	"context"
	"testing"
	"testing/fstest"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"github.com/uptrace/bun/migrate"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

type Kiln struct {
	ID    int64  `bun:",pk,autoincrement"`
	Name  string `bun:",unique,notnull"`
	Pots  []*Pot `bun:"rel:has-many,join:id=kiln_id"`
	Heat  float64
	Built time.Time `bun:",nullzero,notnull,default:current_timestamp"`
}

type Pot struct {
	ID        int64 `bun:",pk,autoincrement"`
	KilnID    int64
	Kiln      *Kiln    `bun:"rel:belongs-to,join:kiln_id=id"`
	Glazes    []string `bun:",array"`
	Sizes     map[string]int
	Stamp     []byte
	Fired     time.Time
	DeletedAt time.Time `bun:",soft_delete,nullzero"`
}

func done[T any](_ T, err error) error { return err }

func open(t *testing.T) (*bun.DB, []*Kiln) {
	db := bun.NewDB(solidtest.New(t), pgdialect.New())
	for _, model := range []any{(*Kiln)(nil), (*Pot)(nil)} {
		must.Succeed(t, done(db.NewCreateTable().Model(model).IfNotExists().WithForeignKeys().Exec(t.Context())))
	}
	must.Succeed(t, done(db.NewCreateIndex().Model((*Pot)(nil)).Index("pot_fired").Column("fired").Exec(t.Context())))
	kilns := []*Kiln{{Name: "east", Heat: 1020.5}, {Name: "potter's"}}
	must.Succeed(t, done(db.NewInsert().Model(&kilns).Exec(t.Context())))
	must.Equal(t, []int64{kilns[0].ID, kilns[1].ID}, []int64{1, 2})
	return db, kilns
}

func TestValuesAndRelations(t *testing.T) {
	db, kilns := open(t)
	ctx := t.Context()
	pot := &Pot{KilnID: 2, Glazes: []string{"ash", `a "b", c\d`}, Sizes: map[string]int{"rim": 12}, Stamp: []byte{0, 255, '\\'},
		Fired: time.Date(2030, 5, 6, 7, 8, 9, 123456000, time.UTC)}
	must.Succeed(t, done(db.NewInsert().Model(pot).Exec(ctx)))

	var kiln Kiln
	must.Succeed(t, db.NewSelect().Model(&kiln).Relation("Pots").Where("name IN (?)", bun.List([]string{"potter's", "none"})).Scan(ctx))
	must.Equal(t, kiln.Pots, []*Pot{pot})
	must.Equal(t, kiln.Built, kilns[1].Built)

	var pots []Pot
	count, err := db.NewSelect().Model(&pots).Relation("Kiln").Where("? = ANY(glazes)", "ash").Limit(5).ScanAndCount(ctx)
	must.Succeed(t, err)
	must.Equal(t, count, 1)
	must.Equal(t, pots[0].Kiln.Name, "potter's")

	must.Succeed(t, done(db.NewDelete().Model(pot).WherePK().Exec(ctx)))
	visible, err := db.NewSelect().Model((*Pot)(nil)).Exists(ctx)
	must.Succeed(t, err)
	must.Equal(t, visible, false)
	must.Answer(t, db.DB, "SELECT count(deleted_at) FROM pots", 1)
}

func TestUpsertBulkUpdateAndTransaction(t *testing.T) {
	db, kilns := open(t)
	ctx := t.Context()
	again := &Kiln{Name: "east", Heat: 900}
	must.Succeed(t, done(db.NewInsert().Model(again).On("CONFLICT (name) DO UPDATE").Set("heat = EXCLUDED.heat").Exec(ctx)))
	must.Equal(t, again.ID, 1)

	kilns[0].Heat, kilns[1].Heat = 100, 0.5
	must.Succeed(t, done(db.NewUpdate().Model(&kilns).Column("heat").Bulk().Exec(ctx)))
	must.Fail(t, db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		must.Succeed(t, done(tx.NewDelete().Model(&kilns).WherePK().Exec(ctx)))
		return done(tx.NewInsert().Model(&Pot{KilnID: 1}).Exec(ctx))
	}), "23503")
	must.Answer(t, db.DB, "SELECT sum(heat) FROM kilns", 100.5)
	must.Succeed(t, done(db.NewTruncateTable().Model((*Kiln)(nil)).Cascade().Exec(ctx)))
	must.Succeed(t, db.ResetModel(ctx, (*Pot)(nil)))
}

func TestMigrator(t *testing.T) {
	db, ctx := bun.NewDB(solidtest.New(t), pgdialect.New()), t.Context()
	migrations := migrate.NewMigrations()
	must.Succeed(t, migrations.Discover(fstest.MapFS{
		"20300101000000_shelf.tx.up.sql":   {Data: []byte("CREATE TABLE shelf (n INT);\n--bun:split\nINSERT INTO shelf VALUES (4);")},
		"20300101000000_shelf.tx.down.sql": {Data: []byte("DROP TABLE shelf;")},
	}))
	m := migrate.NewMigrator(db, migrations)
	must.Succeed(t, m.Init(ctx))
	must.Succeed(t, m.Lock(ctx))
	must.Fail(t, m.Lock(ctx), "23505")
	must.Succeed(t, done(m.Migrate(ctx)))
	must.Answer(t, db.DB, "SELECT n FROM shelf", 4)
	must.Succeed(t, done(m.Rollback(ctx)))
	must.Succeed(t, m.Unlock(ctx))
	must.Answer(t, db.DB, "SELECT count(*) FROM pg_tables WHERE tablename = 'shelf'", 0)
}
