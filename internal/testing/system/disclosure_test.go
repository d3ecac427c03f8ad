package system

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

func TestErrorsDiscloseNothing(t *testing.T) {
	const dsn = "memory:disclosure"
	admin := dbtest.Open(t, dsn, `
		CREATE TABLE vault (id INT PRIMARY KEY CHECK (id < 50), shelf TEXT NOT NULL, hush_code TEXT, UNIQUE (shelf, hush_code));
		CREATE TABLE tag (shelf TEXT, code TEXT, FOREIGN KEY (shelf, code) REFERENCES vault (shelf, hush_code));
		CREATE TABLE hush_ledger (n INT);
		INSERT INTO vault VALUES (1, 'a', 'hush1'), (2, 'b', 'hush1'), (3, 'c', '3');
		INSERT INTO tag VALUES ('a', 'hush1');
		CREATE VIEW front AS SELECT id, shelf FROM vault WHERE shelf <> 'z' WITH CHECK OPTION;
		CREATE VIEW numbered AS SELECT hush_code AS code FROM vault WHERE id IN (SELECT 3 UNION SELECT 4);
		CREATE USER ida PASSWORD 'p';
		GRANT SELECT (id, shelf), UPDATE (id, shelf), INSERT (id, shelf), DELETE ON vault TO ida;
		GRANT ALL ON front, numbered TO ida`)
	ida := dbtest.Open(t, dsn+"?user=ida&password=p")
	dbtest.Exec(t, admin, "GRANT SELECT, REFERENCES (id, hush_code) ON vault TO ida")
	dbtest.Exec(t, ida, `CREATE TABLE wanted (id INT);
		CREATE MATERIALIZED VIEW trap AS SELECT CAST(hush_code AS INT) FROM vault JOIN wanted USING (id)`)
	dbtest.Exec(t, admin, "REVOKE SELECT ON vault FROM ida; GRANT SELECT (id, shelf) ON vault TO ida")

	for _, c := range []struct {
		as         dbtest.Querier
		text, code string
	}{
		{ida, "UPDATE vault SET shelf = NULL WHERE id = 2", "23502"},
		{ida, "UPDATE vault SET id = 99 WHERE id = 2", "23514"},
		{ida, "UPDATE vault SET shelf = 'a' WHERE id = 2", "23505"},
		{ida, "DELETE FROM vault WHERE id = 1", "23503"},
		{ida, "INSERT INTO vault (id, shelf) VALUES (2, 'x') ON CONFLICT (id) DO UPDATE SET id = 99", "23514"},
		{ida, "MERGE INTO vault USING (SELECT 2 AS n) s ON id = n WHEN MATCHED THEN UPDATE SET id = 99", "23514"},
		{ida, "UPDATE front SET shelf = 'z' WHERE id = 2", "44000"},
		{ida, "UPDATE front SET id = 99 WHERE id = 2", "23514"},
		{ida, "SELECT 1 / (count(*) - 1) FROM numbered WHERE CAST(code AS INT) = 3", "22012"},
		{ida, "INSERT INTO wanted VALUES (1)", "22P02"},
		{ida, "SELECT hash_code FROM vault", "42703"},
		{ida, "UPDATE vault SET hash_code = ''", "42703"},
		{ida, "SELECT * FROM hash_ledger", "42P01"},
		{ida, "GRANT SELECT ON hash_ledger TO ida", "42P01"},
		{ida, "CREATE TABLE probe (code TEXT REFERENCES vault (hash_code))", "42703"},
		{admin, "CREATE USER jon IDENTIFIED 'hush'", "42601"},
		{admin, "CREATE USER jon PASSWORD 'x' 'hush'", "42601"},
		{admin, "CREATE USER jon PASSWORD my hush", "42601"},
		{admin, "ALTER USER ida PASSWORD 'hush", "42601"},
		{admin, "ALTER USER ida 'hush'", "42601"},
		{admin, "ALTER USER nobody PASSWORD 'hush'", "42704"},
	} {
		_, err := c.as.ExecContext(t.Context(), c.text)
		var failure *solidgo.Error
		if !errors.As(err, &failure) || failure.Code != c.code {
			t.Errorf("%s: got %v, want %s", c.text, err, c.code)
		} else if whole := fmt.Sprintf("%v %#v", err, *failure); strings.Contains(strings.ReplaceAll(whole, "vault_shelf_hush_code_key", ""), "hush") {
			t.Errorf("%s: disclosed in %v", c.text, err)
		}
	}
}
