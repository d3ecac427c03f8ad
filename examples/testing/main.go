// Testing is a tiny booking service. Its tests, in main_test.go, each get a database of their own.
package main

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/solidgo/solidgo"
)

func migrate(db *sql.DB) error {
	_, err := db.Exec(`
		CREATE TABLE seat (number INT PRIMARY KEY, guest TEXT);
		INSERT INTO seat (number) SELECT generate_series(1, 3)`)
	return err
}

// book gives a guest the first free seat, or returns sql.ErrNoRows.
func book(db *sql.DB, guest string) (seat int, err error) {
	err = db.QueryRow(`
		UPDATE seat SET guest = ?
		WHERE number = (SELECT number FROM seat WHERE guest IS NULL ORDER BY number LIMIT 1 FOR UPDATE SKIP LOCKED)
		RETURNING number`, guest).Scan(&seat)
	return seat, err
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		return err
	}
	defer db.Close()
	if err := migrate(db); err != nil {
		return err
	}
	for _, guest := range []string{"first", "second"} {
		seat, err := book(db, guest)
		if err != nil {
			return err
		}
		fmt.Printf("the %s guest has seat %d\n", guest, seat)
	}
	return nil
}
