// Events shows a trigger that posts an event once its transaction has committed, and a Go loop that receives it.
package main

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"time"

	"github.com/solidgo/solidgo"
)

const schema = `
CREATE TABLE shelf (item TEXT PRIMARY KEY, stock INT NOT NULL);
INSERT INTO shelf VALUES ('flour', 9), ('salt', 9);

CREATE EVENT running_low (item TEXT, stock INT);

CREATE TRIGGER watch_stock AFTER UPDATE ON shelf FOR EACH ROW WHEN (new.stock < 3)
BEGIN
  START AFTER COMMIT NONUNIQUE POST EVENT running_low (new.item, new.stock);
END`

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

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	events, err := solidgo.Events(ctx, db, "running_low")
	if err != nil {
		return err
	}

	// Only the sale that commits is announced.
	if _, err := db.Exec(`BEGIN; UPDATE shelf SET stock = 0 WHERE item = 'salt'; ROLLBACK;
		UPDATE shelf SET stock = 2 WHERE item = 'flour'`); err != nil {
		return err
	}

	for event, err := range events {
		if err != nil {
			return err
		}
		var item string
		var stock int
		if err := event.Scan(&item, &stock); err != nil {
			return err
		}
		fmt.Printf("%s: %d of %s left\n", event.Name, stock, item)
		if item == "flour" {
			break
		}
	}
	return nil
}
