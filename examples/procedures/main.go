// Procedures shows a procedure with an OUT parameter, one that streams rows, and a Go function called from SQL.
package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/solidgo/solidgo"
)

const schema = `
CREATE TABLE concert (name TEXT PRIMARY KEY, seats INT NOT NULL);
INSERT INTO concert VALUES ('brass', 5), ('strings', 2);

CREATE PROCEDURE book(wanted TEXT, party INT = 1, OUT remaining INT)
BEGIN
  UPDATE concert SET seats = seats - party WHERE name = wanted AND seats >= party
  RETURNING seats INTO remaining;
  IF SQLROWCOUNT = 0 THEN
    RETURN SQLERROR 'no room at ' || wanted;
  END IF
END;

CREATE PROCEDURE seating RETURNS (name TEXT, free TEXT)
BEGIN
  EXEC SQL WHENEVER SQLERROR ABORT;
  EXEC SQL PREPARE c SELECT name, bar(seats) FROM concert ORDER BY name;
  EXEC SQL EXECUTE c INTO (name, free);
  EXEC SQL FETCH c;
  WHILE SQLSUCCESS LOOP
    RETURN ROW;
    EXEC SQL FETCH c;
  END LOOP
END`

func bar(_ context.Context, n int64) (string, error) { return strings.Repeat("#", int(n)), nil }

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	connector, err := solidgo.NewConnector(solidgo.Config{
		Path:      ":memory:",
		Functions: []solidgo.Function{solidgo.Func1("bar", bar).Deterministic()},
	})
	if err != nil {
		return err
	}
	db := sql.OpenDB(connector)
	defer db.Close()
	if _, err := db.Exec(schema); err != nil {
		return err
	}

	for _, concert := range []string{"brass", "strings"} {
		var remaining int
		var refusal *solidgo.Error
		_, err := db.Exec("CALL book(:concert, party => 4, remaining => :remaining)",
			sql.Named("concert", concert), sql.Named("remaining", sql.Out{Dest: &remaining}))
		switch {
		case errors.As(err, &refusal) && refusal.Code == "P0001":
			fmt.Printf("%s (%s)\n", refusal.Message, refusal.Where)
		case err != nil:
			return err
		default:
			fmt.Printf("booked %s, %d left\n", concert, remaining)
		}
	}

	rows, err := db.Query("CALL seating")
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var name, free string
		if err := rows.Scan(&name, &free); err != nil {
			return err
		}
		fmt.Println(name, free)
	}
	return rows.Err()
}
