// Quickstart creates a table, changes it in a transaction, and reads it back.
package main

import (
	"database/sql"
	"errors"
	"fmt"
	"log"

	"github.com/solidgo/solidgo"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	// With a file name such as "app.db" the data outlasts the program.
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		return err
	}
	defer db.Close()

	_, err = db.Exec(`
		CREATE TABLE account (name TEXT PRIMARY KEY, balance DECIMAL(12,2) NOT NULL CHECK (balance >= 0));
		INSERT INTO account VALUES ('rent', 900), ('savings', 0.10)`)
	if err != nil {
		return err
	}
	if err := transfer(db, "rent", "savings", "0.20"); err != nil {
		return err
	}
	if refusal, ok := errors.AsType[*solidgo.Error](transfer(db, "savings", "rent", "50")); ok {
		fmt.Println("overdraft refused by", refusal.Constraint)
	}

	rows, err := db.Query("SELECT name, balance FROM account ORDER BY name")
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var name, balance string // a DECIMAL is exact, so it comes as text
		if err := rows.Scan(&name, &balance); err != nil {
			return err
		}
		fmt.Println(name, balance)
	}
	return rows.Err()
}

func transfer(db *sql.DB, from, to, amount string) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if _, err := tx.Exec("UPDATE account SET balance = balance + ? WHERE name = ?", amount, to); err != nil {
		return err
	}
	if _, err := tx.Exec("UPDATE account SET balance = balance - ? WHERE name = ?", amount, from); err != nil {
		return err
	}
	return tx.Commit()
}
