package assertion_test

import (
	"context"
	"database/sql"
	"errors"
	"runtime"
	"sync"
	"testing"

	"github.com/solidgo/solidgo"
)

// Writers race to fill each of many rooms past its limit. Every room must end exactly full.
func TestConcurrentWritersKeepTheLimit(t *testing.T) {
	const rooms, limit, writers = 40, 3, 8
	constraints := map[string]string{
		"assertion": `CREATE ASSERTION fits CHECK (NOT EXISTS (SELECT room FROM guest GROUP BY room HAVING count(*) > 3))`,
		"deferred":  `CREATE ASSERTION fits CHECK (NOT EXISTS (SELECT room FROM guest GROUP BY room HAVING count(*) > 3)) INITIALLY DEFERRED`,
		"check":     `ALTER TABLE guest ADD CHECK ((SELECT count(*) FROM guest other WHERE other.room = guest.room) <= 3)`,
	}
	levels := []sql.IsolationLevel{sql.LevelReadUncommitted, sql.LevelReadCommitted, sql.LevelRepeatableRead, sql.LevelSerializable}
	for name, constraint := range constraints {
		t.Run(name, func(t *testing.T) {
			db, err := sql.Open("solidgo", ":memory:")
			if err != nil {
				t.Fatal(err)
			}
			defer db.Close()
			if _, err := db.Exec(`CREATE TABLE guest (room INT);` + constraint); err != nil {
				t.Fatal(err)
			}
			var group sync.WaitGroup
			for writer := range writers {
				group.Go(func() {
					for room := range rooms {
						var e *solidgo.Error
						if err := book(db, levels[writer%len(levels)], room); err != nil && (!errors.As(err, &e) || e.Code != "23514") {
							t.Error(err)
						}
					}
				})
			}
			group.Wait()
			var full int
			err = db.QueryRow(`SELECT count(*) FROM (SELECT room FROM guest GROUP BY room HAVING count(*) = ?) r`, limit).Scan(&full)
			if err != nil || full != rooms {
				t.Errorf("%d of %d rooms are exactly full: %v", full, rooms, err)
			}
		})
	}
}

func book(db *sql.DB, level sql.IsolationLevel, room int) error {
	tx, err := db.BeginTx(context.Background(), &sql.TxOptions{Isolation: level})
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if _, err := tx.Exec(`INSERT INTO guest VALUES (?)`, room); err != nil {
		return err
	}
	runtime.Gosched()
	return tx.Commit()
}
