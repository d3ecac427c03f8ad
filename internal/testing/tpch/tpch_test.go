package tpch

import (
	"database/sql"
	"testing"

	_ "github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/answer"
)

func TestLoadAndQueries(t *testing.T) {
	const scale = 0.001
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if err := Load(db, scale); err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]string{
		"SELECT COUNT(*) FROM partsupp JOIN supplier ON s_suppkey = ps_suppkey JOIN part ON p_partkey = ps_partkey":       "800",
		"SELECT COUNT(*) FROM orders JOIN customer ON c_custkey = o_custkey AND c_custkey % 3 <> 0":                       "1500",
		"SELECT COUNT(DISTINCT l_orderkey) FROM lineitem JOIN orders ON o_orderkey = l_orderkey":                          "1500",
		"SELECT COUNT(*) FROM lineitem WHERE (l_partkey, l_suppkey) NOT IN (SELECT ps_partkey, ps_suppkey FROM partsupp)": "0",
		"SELECT COUNT(*) FROM lineitem WHERE (l_linestatus = 'O') <> (l_shipdate > '1995-06-17')":                         "0",
	} {
		var got string
		if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", query, got, err, want)
		}
	}
	all := Queries(scale)
	if len(all) != 22 {
		t.Errorf("there are %d queries", len(all))
	}
	for _, query := range all {
		if _, err := answer.Of(db, query.SQL); err != nil {
			t.Errorf("%s: %v", query.Name, err)
		}
	}
}
