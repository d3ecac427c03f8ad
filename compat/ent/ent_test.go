package ent_test

import (
	"testing"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/sqlgraph"
	"entgo.io/ent/dialect/sql/sqljson"

	"github.com/solidgo/solidgo/compat/ent"
	"github.com/solidgo/solidgo/compat/ent/part"
	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

func open(t *testing.T) (*ent.Client, *ent.Part) {
	db := solidtest.New(t)
	client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, db)))
	must.Succeed(t, client.Schema.Create(t.Context()))
	_, err := db.Exec("ALTER TABLE parts ADD CHECK (grams > 0)")
	must.Succeed(t, err)
	pieces := client.Part.CreateBulk(
		client.Part.Create().SetCode("rim").SetGrams(450).SetTags([]string{"alloy"}),
		client.Part.Create().SetCode("hub").SetGrams(200),
	).SaveX(t.Context())
	return client, client.Part.Create().SetCode("wheel").SetGrams(900).AddPieces(pieces...).SaveX(t.Context())
}

func TestQueriesAndEdges(t *testing.T) {
	client, wheel := open(t)
	ctx := t.Context()
	must.Equal(t, wheel.QueryPieces().Order(part.ByGrams()).Select(part.FieldCode).StringsX(ctx), []string{"hub", "rim"})
	must.Equal(t, client.Part.Query().Where(part.HasPiecesWith(part.CodeContainsFold("RI"))).OnlyIDX(ctx), wheel.ID)
	must.Equal(t, client.Part.Query().Order(part.ByPiecesCount(entsql.OrderDesc(), entsql.OrderNullsLast())).FirstIDX(ctx), wheel.ID)
	must.Equal(t, client.Part.Query().Where(part.HasAssembly()).Aggregate(ent.Sum(part.FieldGrams)).IntX(ctx), 650)

	alloy := func(s *entsql.Selector) { s.Where(sqljson.ValueContains(part.FieldTags, "alloy")) }
	rim := client.Part.Query().Where(alloy).WithAssembly().OnlyX(ctx)
	must.Equal(t, rim.Edges.Assembly.Code, "wheel")
	must.Equal(t, rim.Update().AddGrams(5).AppendTags([]string{"black"}).SaveX(ctx).Tags, []string{"alloy", "black"})

	client.Part.DeleteOne(wheel).ExecX(ctx)
	must.Equal(t, client.Part.Query().Where(part.HasAssembly()).ExistX(ctx), false)
}

func TestUpsertAndLockInTransaction(t *testing.T) {
	client, wheel := open(t)
	ctx := t.Context()
	tx, err := client.Tx(ctx)
	must.Succeed(t, err)
	must.Equal(t, tx.Part.Create().SetCode("wheel").SetGrams(1).OnConflictColumns(part.FieldCode).UpdateNewValues().IDX(ctx), wheel.ID)
	must.Equal(t, tx.Part.Query().Where(part.ID(wheel.ID)).ForUpdate().OnlyX(ctx).Grams, 1)
	_, err = client.Part.Query().ForUpdate(entsql.WithLockAction(entsql.NoWait)).All(ctx)
	must.Fail(t, err, "55P03")
	must.Succeed(t, tx.Rollback())
	must.Equal(t, client.Part.GetX(ctx, wheel.ID).Grams, 900)
}

func TestConstraintErrorsAreRecognised(t *testing.T) {
	client, _ := open(t)
	spoke := func() *ent.PartCreate { return client.Part.Create().SetCode("spoke").SetGrams(6) }
	for _, c := range []struct {
		create *ent.PartCreate
		isKind func(error) bool
	}{
		{spoke().SetCode("hub"), sqlgraph.IsUniqueConstraintError},
		{spoke().SetAssemblyID(99), sqlgraph.IsForeignKeyConstraintError},
		{spoke().SetGrams(0), sqlgraph.IsCheckConstraintError},
	} {
		if err := c.create.Exec(t.Context()); !ent.IsConstraintError(err) || !c.isKind(err) {
			t.Errorf("not recognised: %v", err)
		}
	}
}
