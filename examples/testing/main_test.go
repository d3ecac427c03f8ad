package main

import (
	"database/sql"
	"errors"
	"testing"

	"github.com/solidgo/solidgo/solidtest"
)

// The migration runs once, however many tests there are.
var theatre = solidtest.NewTemplate(migrate)

func TestFirstGuestGetsFirstSeat(t *testing.T) {
	t.Parallel()
	db := theatre.Fork(t)
	if seat, err := book(db, "early"); err != nil || seat != 1 {
		t.Errorf("got seat %d and error %v, want seat 1", seat, err)
	}
}

func TestFullHouse(t *testing.T) {
	t.Parallel()
	db := theatre.Fork(t)
	if _, err := db.Exec("UPDATE seat SET guest = 'coach party'"); err != nil {
		t.Fatal(err)
	}
	if _, err := book(db, "late"); !errors.Is(err, sql.ErrNoRows) {
		t.Errorf("got error %v, want no rows", err)
	}
}

func Example() {
	main()
	// Output:
	// the first guest has seat 1
	// the second guest has seat 2
}
