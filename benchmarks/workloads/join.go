package workloads

import (
	"database/sql"
	"errors"
	"fmt"
	"strconv"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const (
	shopCustomers, shopRegions   = 50_000, 10
	shopProducts, shopCategories = 1_000, 20
)

var join = harness.Workload{Name: "join", Target: 12, Start: startJoin, Fixture: &harness.Fixture{Name: "shop", Load: loadShop}}

func sale(rows harness.Scale, id int64) (customer, product int64, amount float64) {
	sales := itemsAt(rows)
	return 1 + sales.shuffle(id, 1)%int64(rows.Of(shopCustomers)), 1 + sales.shuffle(id, 2)%shopProducts, float64(id%4000) / 4
}

func regionName(region int64) string { return fmt.Sprint("region-", region) }

func loadShop(db *sql.DB, rows harness.Scale) error {
	err := execAll(db,
		"CREATE TABLE customers (id INTEGER PRIMARY KEY, region TEXT NOT NULL)",
		"CREATE TABLE products (id INTEGER PRIMARY KEY, category INTEGER NOT NULL)",
		"CREATE TABLE sales (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL, product INTEGER NOT NULL, amount DOUBLE PRECISION NOT NULL)")
	if err != nil {
		return err
	}
	return errors.Join(
		fill(db, "INSERT INTO customers VALUES (?, ?)", rows.Of(shopCustomers), func(insert *sql.Stmt, id int64) (sql.Result, error) {
			return insert.Exec(id, regionName(id%shopRegions))
		}),
		fill(db, "INSERT INTO products VALUES (?, ?)", shopProducts, func(insert *sql.Stmt, id int64) (sql.Result, error) {
			return insert.Exec(id, id%shopCategories)
		}),
		fill(db, "INSERT INTO sales VALUES (?, ?, ?, ?)", int(itemsAt(rows)), func(insert *sql.Stmt, id int64) (sql.Result, error) {
			customer, product, amount := sale(rows, id)
			return insert.Exec(id, customer, product, amount)
		}))
}

func startJoin(s *harness.Session) (func() error, error) {
	groups := make(totals, shopRegions*shopCategories)
	for id := range int64(itemsAt(s.Rows)) {
		customer, product, amount := sale(s.Rows, id+1)
		groups.add(customer%shopRegions*shopCategories+product%shopCategories, amount)
	}
	want := groups.rows(func(group int) []string {
		return []string{regionName(int64(group / shopCategories)), strconv.Itoa(group % shopCategories)}
	})
	return queryRound(s, `SELECT c.region, p.category, COUNT(*), SUM(s.amount)
		FROM sales s JOIN customers c ON c.id = s.customer JOIN products p ON p.id = s.product
		GROUP BY c.region, p.category ORDER BY c.region, p.category`, want), nil
}
