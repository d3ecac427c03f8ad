package workloads

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const (
	bankBranches = 10
	bankTellers  = 10 * bankBranches
	bankAccounts = 100_000 * bankBranches
	bankClients  = 8
)

var bankFixture = &harness.Fixture{Name: "bank", Load: loadBank}

func init() {
	balance := &harness.Reply{Row: []driver.Value{int64(0)}, Times: 1}
	register(50,
		&harness.Workload{Name: "tpcb", Target: 3, Fixture: bankFixture, Floor: balance, Start: startBank(8_000)},
		&harness.Workload{Name: "tpcb_strict", Target: 2, Fixture: bankFixture, Floor: balance, Strict: true, Start: startBank(3_000)})
}

func loadBank(db *sql.DB, rows harness.Scale) error {
	err := execAll(db,
		"CREATE TABLE branches (id INTEGER PRIMARY KEY, branch INTEGER NOT NULL, balance BIGINT NOT NULL, filler TEXT)",
		"CREATE TABLE tellers (id INTEGER PRIMARY KEY, branch INTEGER NOT NULL, balance BIGINT NOT NULL, filler TEXT)",
		"CREATE TABLE accounts (id INTEGER PRIMARY KEY, branch INTEGER NOT NULL, balance BIGINT NOT NULL, filler TEXT)",
		"CREATE TABLE history (teller INTEGER, branch INTEGER, account INTEGER, delta INTEGER, made TIMESTAMP, filler TEXT)")
	if err != nil {
		return err
	}
	filler := strings.Repeat("x", 84) // TPC-B's rows have 100 bytes
	load := func(table string, rows int) error {
		return fill(db, "INSERT INTO "+table+" VALUES (?, ?, 0, ?)", rows, func(insert *sql.Stmt, id int64) (sql.Result, error) {
			return insert.Exec(id, branchOf(id), filler)
		})
	}
	return errors.Join(load("branches", bankBranches), load("tellers", bankTellers), load("accounts", rows.Of(bankAccounts)))
}

func branchOf(id int64) int64 { return (id-1)%bankBranches + 1 }

type deposit struct {
	account, teller, delta int64
	want, got              int64 // the account's balance afterwards
}

type bank struct {
	db                                                 *sql.DB
	addAccount, readAccount, addTeller, addBranch, log *sql.Stmt
}

func openBank(db *sql.DB) (b *bank, err error) {
	prepare := func(query string) *sql.Stmt {
		prepared, failure := db.Prepare(query)
		err = errors.Join(err, failure)
		return prepared
	}
	b = &bank{db,
		prepare("UPDATE accounts SET balance = balance + ? WHERE id = ?"),
		prepare("SELECT balance FROM accounts WHERE id = ?"),
		prepare("UPDATE tellers SET balance = balance + ? WHERE id = ?"),
		prepare("UPDATE branches SET balance = balance + ? WHERE id = ?"),
		prepare("INSERT INTO history (teller, branch, account, delta, made) VALUES (?, ?, ?, ?, CURRENT_TIMESTAMP)"),
	}
	return b, err
}

func (b *bank) transact(d *deposit) error {
	tx, err := b.db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if _, err := tx.Stmt(b.addAccount).Exec(d.delta, d.account); err != nil {
		return err
	}
	if err := tx.Stmt(b.readAccount).QueryRow(d.account).Scan(&d.got); err != nil {
		return err
	}
	if _, err := tx.Stmt(b.addTeller).Exec(d.delta, d.teller); err != nil {
		return err
	}
	if _, err := tx.Stmt(b.addBranch).Exec(d.delta, branchOf(d.teller)); err != nil {
		return err
	}
	if _, err := tx.Stmt(b.log).Exec(d.teller, branchOf(d.teller), d.account, d.delta); err != nil {
		return err
	}
	return tx.Commit()
}

func startBank(ops int) func(*harness.Session) (func() error, error) {
	return func(s *harness.Session) (func() error, error) {
		random, deposits := newRandom(), make([]deposit, s.Ops.Of(ops))
		balances, total := map[int64]int64{}, int64(0)
		b, err := openBank(s.DB)
		return func() error {
			for i := range deposits {
				// Clients share tellers and branches but not accounts, so each balance read is known.
				account := 1 + random.IntN(s.Rows.Of(bankAccounts)/bankClients)*bankClients + i%bankClients
				d := deposit{account: int64(account), teller: 1 + random.Int64N(bankTellers), delta: random.Int64N(10_001) - 5_000}
				balances[d.account] += d.delta
				total += d.delta
				d.want = balances[d.account]
				deposits[i] = d
			}
			err := s.Time(len(deposits), func() error {
				return inParallel(bankClients, len(deposits), func(_, i int) error { return b.transact(&deposits[i]) })
			})
			if err != nil {
				return err
			}
			return s.Check(func() error { return b.audit(deposits, total) })
		}, err
	}
}

func (b *bank) audit(deposits []deposit, total int64) error {
	for _, d := range deposits {
		if d.got != d.want {
			return fmt.Errorf("account %d showed %d, want %d", d.account, d.got, d.want)
		}
	}
	return errors.Join(
		expect(b.db, "SELECT SUM(balance) FROM accounts", total),
		expect(b.db, "SELECT SUM(balance) FROM tellers", total),
		expect(b.db, "SELECT SUM(balance) FROM branches", total),
		expect(b.db, "SELECT SUM(delta) FROM history", total))
}
