package workloads

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"
	"strconv"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const (
	itemRows    = 1_000_000
	selectItems = "SELECT id, k, price, name FROM items"
	insertItem  = "INSERT INTO items (id, k, price, name) VALUES (?, ?, ?, ?)"
)

var (
	itemsSchema = []string{
		"CREATE TABLE items (id INTEGER PRIMARY KEY, k INTEGER NOT NULL, price DOUBLE PRECISION NOT NULL, name TEXT NOT NULL)",
		"CREATE INDEX items_k ON items (k)",
	}
	itemsFixture = &harness.Fixture{Name: "items", Load: func(db *sql.DB, rows harness.Scale) error {
		if err := execAll(db, itemsSchema...); err != nil {
			return err
		}
		return itemsAt(rows).load(db)
	}}
	cannedItem = []driver.Value{int64(500_000), int64(123_456), 1234.25, "item-500000"}
)

type item struct {
	id, k int64
	price float64 // in quarters, so that sums are exact in any order
	name  string
}

// items is the number of rows of the table, from which each row follows. Their ids count
// from 1; k, and four times price, are each a shuffle of the numbers from 0.
type items int64

func itemsAt(rows harness.Scale) items { return items(rows.Of(itemRows)) }

func (n items) row(id int64) item {
	var name [24]byte
	return item{id, n.shuffle(id, 1), float64(n.shuffle(id, 2)) / 4, string(strconv.AppendInt(append(name[:0], "item-"...), id, 10))}
}

// shuffle permutes the numbers below n. Each step permutes those below the next power of
// two, and is repeated until it lands in range.
func (n items) shuffle(id int64, salt uint64) int64 {
	width := bits.Len64(uint64(n))
	mask := uint64(1)<<width - 1
	for x := uint64(id) % uint64(n); ; {
		for range 3 {
			x = (x*0x9E3779B97F4A7C15 + salt) & mask
			x ^= x >> (width / 2)
		}
		if x < uint64(n) {
			return int64(x)
		}
	}
}

func (n items) randomID(random *rand.Rand) int64 { return 1 + random.Int64N(int64(n)) }

func (n items) insert(insert *sql.Stmt, id int64) (sql.Result, error) {
	row := n.row(id)
	return insert.Exec(row.id, row.k, row.price, row.name)
}

func (n items) load(db *sql.DB) error { return fill(db, insertItem, int(n), n.insert) }

// digest is the sum of the hashes of some rows, cheap enough to take while they are timed.
type digest uint64

var digestSeed = maphash.MakeSeed()

func (d *digest) add(row *item) {
	hash := maphash.String(digestSeed, row.name)
	for _, field := range [...]uint64{uint64(row.id), uint64(row.k), math.Float64bits(row.price)} {
		hash = bits.RotateLeft64(hash^field, 29) * 0x9E3779B97F4A7C15
	}
	*d += digest(hash)
}

// addAll reads the result of a query for whole rows.
func (d *digest) addAll(rows *sql.Rows, err error) error {
	if err != nil {
		return err
	}
	defer rows.Close()
	var row item
	for rows.Next() {
		if err := rows.Scan(&row.id, &row.k, &row.price, &row.name); err != nil {
			return err
		}
		d.add(&row)
	}
	return rows.Err()
}

// check compares a digest with that of the rows that have the given ids.
func (n items) check(got digest, count int, id func(i int) int64) error {
	var want digest
	for i := range count {
		row := n.row(id(i))
		want.add(&row)
	}
	if got != want {
		return fmt.Errorf("the rows read are not the %d expected", count)
	}
	return nil
}

// checkStored reads back the rows from the id first on, of which there must be count.
func (n items) checkStored(db *sql.DB, first int64, count int) error {
	var got digest
	if err := got.addAll(db.Query(selectItems+" WHERE id >= ?", first)); err != nil {
		return err
	}
	return n.check(got, count, func(i int) int64 { return first + int64(i) })
}

// newRandom gives every engine the same sequence.
func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }
