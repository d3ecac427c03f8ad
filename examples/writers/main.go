// Writers has eight goroutines write to one file at once, with no mutex and no busy errors.
package main

import (
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"sync"

	_ "github.com/solidgo/solidgo"
)

const tills, salesPerTill = 8, 25

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	folder, err := os.MkdirTemp("", "writers")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	db, err := sql.Open("solidgo", filepath.Join(folder, "shop.db"))
	if err != nil {
		return err
	}
	defer db.Close()
	_, err = db.Exec(`
		CREATE TABLE stock (item INT PRIMARY KEY, quantity INT NOT NULL);
		CREATE TABLE sale (id BIGSERIAL PRIMARY KEY, item INT REFERENCES stock);
		INSERT INTO stock SELECT generate_series(0, 4), 100`)
	if err != nil {
		return err
	}

	errs := make([]error, tills)
	var group sync.WaitGroup
	for till := range tills {
		group.Go(func() {
			for i := 0; i < salesPerTill && errs[till] == nil; i++ {
				errs[till] = sell(db, (till+i)%5)
			}
		})
	}
	group.Wait()
	if err := errors.Join(errs...); err != nil {
		return err
	}

	var sold, left int
	if err := db.QueryRow("SELECT (SELECT count(*) FROM sale), sum(quantity) FROM stock").Scan(&sold, &left); err != nil {
		return err
	}
	fmt.Printf("%d sold, %d left\n", sold, left)
	return nil
}

// sell runs beside the sales of other items, and waits its turn behind those of the same item.
func sell(db *sql.DB, item int) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if _, err := tx.Exec("UPDATE stock SET quantity = quantity - 1 WHERE item = ?", item); err != nil {
		return err
	}
	if _, err := tx.Exec("INSERT INTO sale (item) VALUES (?)", item); err != nil {
		return err
	}
	return tx.Commit()
}
