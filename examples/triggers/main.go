// Triggers shows triggers that tidy a value, keep a history and refuse a change.
package main

import (
	"database/sql"
	"errors"
	"fmt"
	"log"

	"github.com/solidgo/solidgo"
)

const schema = `
CREATE TABLE product (code TEXT PRIMARY KEY, price DECIMAL(8,2));
CREATE TABLE price_change (code TEXT, was DECIMAL(8,2), became DECIMAL(8,2));

CREATE TRIGGER tidy_code BEFORE INSERT ON product FOR EACH ROW
BEGIN
  new.code := upper(trim(new.code));
END;

CREATE TRIGGER watch_price AFTER UPDATE OF price ON product FOR EACH ROW
BEGIN
  IF new.price < 1 THEN
    RETURN SQLERROR old.code || ' would cost less than 1.00';
  END IF
  INSERT INTO price_change VALUES (new.code, old.price, new.price);
END;

INSERT INTO product VALUES (' kettle', 30), ('Mug ', 4)`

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
	if _, err := db.Exec(schema); err != nil {
		return err
	}

	// The second cut fails at the mug, which undoes the kettle's change and its history too.
	for range 2 {
		var refusal *solidgo.Error
		if _, err := db.Exec("UPDATE product SET price = price - 2"); errors.As(err, &refusal) && refusal.Code == "P0001" {
			fmt.Println("refused:", refusal.Message)
		} else if err != nil {
			return err
		}
	}

	rows, err := db.Query("SELECT code, was, became FROM price_change ORDER BY code")
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var code, was, became string
		if err := rows.Scan(&code, &was, &became); err != nil {
			return err
		}
		fmt.Println(code, was, "to", became)
	}
	return rows.Err()
}
