package system

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestNotificationsComeInCommitOrder(t *testing.T) {
	const workers, each = 4, 100
	db := dbtest.Open(t, ":memory:", "CREATE TABLE counter (n INT); INSERT INTO counter VALUES (0)",
		"CREATE TRIGGER announce ON counter AFTER UPDATE REFERENCING NEW n AS new_n BEGIN pg_notify('count', new_n::text); END")
	notifications, err := solidgo.Notifications(t.Context(), db, "count")
	must.Succeed(t, err)
	dbtest.Together(t, workers, func(int) (err error) {
		for i := 0; i < each && err == nil; i++ {
			err = solidgo.Transact(t.Context(), db, nil, func(tx *sql.Tx) error { return dbtest.ExecError(tx, "UPDATE counter SET n = n + 1") })
		}
		return err
	})
	must.Succeed(t, db.Close())
	heard := 0
	for n, err := range notifications {
		if err != nil {
			dbtest.ExpectCode(t, err, "08003")
		} else if heard++; n.Payload != strconv.Itoa(heard) {
			t.Fatalf("notification %d is %+v", heard, n)
		}
	}
	if heard != workers*each {
		t.Errorf("got %d notifications", heard)
	}
}

func TestNotificationsGoOnAfterALoss(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	notifications, err := solidgo.Notifications(ctx, db, "flood")
	must.Succeed(t, err)
	dbtest.Exec(t, db, "SELECT pg_notify('flood', rpad(n::text, 7990)) FROM generate_series(1, 2200) n; NOTIFY flood, 'lost'")
	var seen []string
	for n, err := range notifications {
		switch {
		case errors.Is(err, context.Canceled):
			seen = append(seen, "canceled")
		case err != nil:
			seen = append(seen, dbtest.ExpectCode(t, err, "54000").Code)
			dbtest.Exec(t, db, "NOTIFY flood, 'after'")
		case len(n.Payload) < 7990:
			seen = append(seen, n.Payload)
			cancel()
		}
	}
	if !slices.Equal(seen, []string{"54000", "after", "canceled"}) {
		t.Errorf("got %q", seen)
	}
}

func TestOnNotice(t *testing.T) {
	var seen []string
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:", OnNotice: func(n solidgo.Notice) { seen = append(seen, n.Severity+" "+n.Code) }})
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	defer db.Close()
	dbtest.Exec(t, db, "DROP TABLE IF EXISTS t; COMMIT; LISTEN unheard; SET client_min_messages = error; COMMIT")
	if want := []string{"NOTICE 00000", "WARNING 25P01", "WARNING 01000"}; !slices.Equal(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
}
