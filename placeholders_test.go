package solidgo_test

import (
	"database/sql"
	"testing"
	"time"
)

// One text is run with arguments of several kinds in turn, so a cached plan must not serve the wrong one.
func TestPlaceholderTakesTheTypeOfItsPlace(t *testing.T) {
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	noon := time.Date(2020, 1, 2, 12, 0, 0, 0, time.UTC)
	if _, err := db.Exec(`CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(3), price NUMERIC(4,2), day DATE, doc JSONB, raw BYTEA);
		INSERT INTO t VALUES ($1, $1, $2, $3, $4, $5)`, 2, 0.1, noon, []byte(`{"k": [5]}`), `\x`); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		expr string
		arg  any
		want string
	}{
		{"id = $1", "2", "true"},
		{"id = $1", int64(1 << 40), "false"},
		{"id = $1", 1.5, "false"},
		{"id = $1", 2.0, "true"},
		{"id = $1", uint64(1 << 63), "false"},
		{"id = $1", nil, "NULL"},
		{"id * $1", 3, "6"},
		{"id * $1", 0.25, "0.5"},
		{"id = ANY ($1)", []int64{1 << 40, 2}, "true"},
		{"id <> ALL ($1)", "{1,3}", "true"},
		{"name = $1", 2, "true"},
		{"name = $1", "far too long", "false"},
		{"name || $1", 7, "27"},
		{"price = $1", 0.1, "true"},
		{"price = $1", 0.101, "false"},
		{"price * $1", 0.3, "0.030"},
		{"day = $1", noon, "true"},
		{"day + $1", 1, "2020-01-03"},
		{"day + $1", time.Hour, "2020-01-02 01:00:00"},
		{"doc @> $1", []byte(`{"k": [5]}`), "true"},
		{"doc -> 'k' ->> $1", 0, "5"},
		{"doc ->> $1", "k", "[5]"},
		{"coalesce(NULL::int, $1)", "42", "42"},
		{"$1 + $1", 2, "4"},
		{"$1 + $1", "a", "aa"},
		{"$1 IS NULL OR id = $1", nil, "true"},
		{"$1 IS NULL OR id = $1", "3", "false"},
		{"$1 = '' OR name = $1", "2", "true"},
		{"raw = $1", `\x`, "true"},
		{"$1 IS NULL OR raw = $1", `\x`, "true"},
		{"CAST($1 AS INTERVAL DAY)", "3", "3 days"},
	} {
		var got string
		err := db.QueryRow("SELECT coalesce(("+c.expr+")::text, 'NULL') FROM t", c.arg).Scan(&got)
		if err != nil || got != c.want {
			t.Errorf("%s with %#v: got %q, %v; want %q", c.expr, c.arg, got, err, c.want)
		}
	}
}
