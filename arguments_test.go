package solidgo_test

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/solidtest"
)

type shade int

func (s shade) MarshalText() ([]byte, error) { return []byte([]string{"dark", "light"}[s]), nil }

// commaList has its MarshalJSON on the pointer only.
type commaList []string

func (l *commaList) MarshalJSON() ([]byte, error) { return json.Marshal(strings.Join(*l, ",")) }

type valuedAsMap struct{}

func (valuedAsMap) Value() (driver.Value, error) { return map[string]int{"inner": 1}, nil }

func TestGoValuesForAJSONPlaceAreEncoded(t *testing.T) {
	type address struct {
		City string `json:"city"`
		Zip  int    `json:"zip,omitempty"`
	}
	db := solidtest.New(t)
	noon := time.Date(2024, 5, 6, 12, 0, 0, 5, time.FixedZone("", 2*3600))
	for _, arg := range []any{
		map[string]any{"b": []int{1}, "a": nil}, map[int]string{}, address{City: "Oslo"}, &address{"Rome", 1}, big.NewInt(7),
		[]address{{City: "Bonn"}}, []*address{nil, {}}, [][]int{{1}, {2, 3}}, []map[string]bool{{"x": true}},
		[]string{`a"b`, "<"}, []string{}, [2]int{1, 2}, []float32{0.1}, []uint64{math.MaxUint64}, []any{1, "a", nil, true, 2.5},
		[]any{1, map[string]int{"n": 1}}, []any{shade(1)}, []shade{0, 1}, &commaList{"a", "b"}, [][]byte{{1, 2}},
		[]json.RawMessage{[]byte(`{"a":1}`)}, []sql.NullInt64{{}}, []uuid.UUID{{1}}, []time.Time{noon}, noon, []time.Duration{5}, time.Second,
	} {
		want, err := json.Marshal(arg)
		if err != nil {
			t.Fatal(err)
		}
		dbtest.ExpectRows(t, db, string(want), "SELECT $1::json::text", arg)
		dbtest.ExpectRows(t, db, "true", "SELECT $1::jsonb = $2::jsonb", arg, want)
	}
	dbtest.ExpectRows(t, db, `{"inner": 1}`, "SELECT $1::jsonb::text", valuedAsMap{})
	for _, arg := range []any{map[string]int(nil), []string(nil), []address(nil), []shade(nil), (*address)(nil)} {
		dbtest.ExpectRows(t, db, "true", "SELECT $1::jsonb IS NULL", arg)
	}
}

func TestDocumentArgumentsFindTheirPlaces(t *testing.T) {
	db := solidtest.New(t)
	type object = map[string]any
	if _, err := db.Exec("CREATE TABLE note (id INT, body JSONB, title TEXT); INSERT INTO note VALUES (1, $1), (2, $2)",
		object{"tags": []string{"a", "b"}}, []int{1, 2}); err != nil {
		t.Fatal(err)
	}
	dbtest.ExpectRows(t, db, "1", "SELECT id FROM note WHERE body @> $1", object{"tags": []string{"b"}})
	dbtest.ExpectRows(t, db, "1", "SELECT id FROM note WHERE body = $1", object{"tags": []string{"a", "b"}})
	dbtest.ExpectRows(t, db, "2", "SELECT id FROM note WHERE body = $1", []int{1, 2})
	dbtest.ExpectRows(t, db, `[1, 2, {"n": 3}]`, "SELECT (body || $1)::text FROM note WHERE id = 2", object{"n": 3})
	dbtest.ExpectRows(t, db, `{"tags": ["c"]}`, "SELECT jsonb_set(body, $1, $2)::text FROM note WHERE id = 1", []string{"tags"}, []string{"c"})
	dbtest.ExpectRows(t, db, `{"n": 1}`, "SELECT ($1::jsonb[])[2]::text", []object{nil, {"n": 1}})
	dbtest.ExpectRows(t, db, "true", "SELECT $1::json::jsonb = $1::jsonb", object{"n": 1})

	// A slice that encodes itself is still an array of its elements.
	dbtest.ExpectRows(t, db, "{0,1}", "SELECT $1::int[]", []shade{0, 1})
	dbtest.ExpectRows(t, db, "0", "SELECT cardinality($1::int[])", []int(nil))

	dbtest.ExpectCode(t, dbtest.ExecError(db, "UPDATE note SET title = $1", object{}), "42804", "only json and jsonb")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "UPDATE note SET body = $1", object{"f": func() {}}), "42804", "cannot encode")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "UPDATE note SET body = $1", []float64{math.NaN()}), "42804", "cannot encode")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT $1::int[]", [][]int{{1}}), "0A000")
}
