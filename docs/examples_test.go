package docs_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"gorm.io/gorm"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/gormsolid"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
	"github.com/solidgo/solidgo/solidserver/servertest"
	"github.com/solidgo/solidgo/solidtest"
)

// The tests of this file hold the manual's Go examples, line for line.

func expect(t *testing.T, db *sql.DB, query, want string) {
	t.Helper()
	var got string
	if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
		t.Errorf("%s: got %q, %v; want %q", query, got, err, want)
	}
}

func TestOpening(t *testing.T) {
	t.Chdir(t.TempDir())
	{
		db, err := sql.Open("solidgo", "app.db")
		must.Succeed(t, err)
		defer db.Close()
		expect(t, db, "SHOW synchronous_commit", "on")
	}
	db, err := sql.Open("solidgo", "app.db?durability=relaxed")
	must.Succeed(t, err)
	defer db.Close()
	expect(t, db, "SHOW synchronous_commit", "off")

	must.Succeed(t, func() error {
		connector, err := solidgo.NewConnector(solidgo.Config{Path: "app.db", CacheBytes: 64 << 20})
		if err != nil {
			return err
		}
		db := sql.OpenDB(connector)
		return errors.Join(db.Ping(), db.Close())
	}())

	connector, err := solidgo.NewConnector(solidgo.Config{Path: "app.db", Logger: slog.Default()})
	must.Succeed(t, err)
	logged := sql.OpenDB(connector)
	must.Succeed(t, errors.Join(logged.Ping(), logged.Close()))
}

func Example_driver() {
	db, _ := sql.Open("solidgo", ":memory:")
	defer db.Close()
	_, err := db.Exec("CREATE TABLE pet (id INT PRIMARY KEY, name TEXT); INSERT INTO pet VALUES (1, 'Tom'), (9, 'Max')")
	fmt.Println(err)

	rows, err := db.Query("SELECT name FROM pet WHERE id = ANY(?)", []int{1, 2, 3})
	for err == nil && rows.Next() {
		var name string
		err = rows.Scan(&name)
		fmt.Println(name)
	}

	var e *solidgo.Error
	if _, err := db.Exec("INSERT INTO pet VALUES (1, 'Rex')"); errors.As(err, &e) && e.Code == "23505" {
		fmt.Println("taken:", e.Constraint)
	}
	// Output:
	// <nil>
	// Tom
	// taken: pet_pkey
}

func TestAdministration(t *testing.T) {
	t.Chdir(t.TempDir())
	ctx, db := t.Context(), load(t, ":memory:", []string{"CREATE TABLE kept AS SELECT 7 AS n"})
	{
		err := solidgo.Backup(ctx, db, "app-monday.db")
		must.Succeed(t, err)
	}
	err := solidgo.Check(ctx, db)
	must.Succeed(t, err)
	expect(t, load(t, "app-monday.db", nil), "SELECT n FROM kept", "7")
}

func TestLogin(t *testing.T) {
	scripts := sqlOf(t, "authorization.md")
	t.Chdir(t.TempDir())
	load(t, "app.db", scripts)
	db, err := sql.Open("solidgo", "app.db?user=ida&password=Tide+table")
	must.Succeed(t, err)
	defer db.Close()
	expect(t, db, "SELECT current_user || count(*) FROM book", "ida0")
}

func TestEvents(t *testing.T) {
	db := load(t, ":memory:", sqlOf(t, "events.md"))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ordered := ""
	reorder := func(item string, stock int) {
		ordered = fmt.Sprintf("%s %d", item, stock)
		stop()
	}
	err := func() error {
		events, err := solidgo.Events(ctx, db, "running_low")
		if err != nil {
			return err
		}
		if _, err := db.Exec("UPDATE shelf SET stock = 1"); err != nil {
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
			reorder(item, stock)
		}
		return ctx.Err()
	}()
	if ordered != "tea 1" || !errors.Is(err, context.Canceled) {
		t.Errorf("ordered %q, then %v", ordered, err)
	}
}

func TestProcedures(t *testing.T) {
	db := load(t, ":memory:", sqlOf(t, "procedures.md"))
	var remaining int
	_, err := db.Exec("CALL book(?, party => 4, remaining => ?)", "brass", sql.Out{Dest: &remaining})
	if err != nil || remaining != 6 {
		t.Errorf("%d remain, %v", remaining, err)
	}
	expect(t, db, "CALL double_prices(1); SELECT sum(price) FROM book", "13")
}

func TestGoFunctions(t *testing.T) {
	t.Chdir(t.TempDir())
	connector, err := solidgo.NewConnector(solidgo.Config{
		Path: "app.db",
		Functions: []solidgo.Function{
			solidgo.Func1("slug", func(_ context.Context, title string) (string, error) {
				return strings.ReplaceAll(strings.ToLower(title), " ", "-"), nil
			}).Deterministic(),
		},
	})
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	defer db.Close()
	expect(t, db, "SELECT slug('Big News')", "big-news")
}

func TestTransact(t *testing.T) {
	ctx, db := t.Context(), load(t, ":memory:", sqlOf(t, "transactions.md"))
	errSoldOut, show, guest := errors.New("sold out"), 1, "Ada"
	for booked := range 81 {
		err := solidgo.Transact(ctx, db, &sql.TxOptions{Isolation: sql.LevelSerializable}, func(tx *sql.Tx) error {
			var taken int
			if err := tx.QueryRowContext(ctx, "SELECT count(*) FROM seat WHERE show = ?", show).Scan(&taken); err != nil {
				return err
			}
			if taken >= 80 {
				return errSoldOut
			}
			_, err := tx.ExecContext(ctx, "INSERT INTO seat (show, guest) VALUES (?, ?)", show, guest)
			return err
		})
		if errors.Is(err, errSoldOut) != (booked == 80) {
			t.Fatalf("booking %d: %v", booked, err)
		}
	}
}

type Order struct{ ID int }

func TestGORM(t *testing.T) {
	t.Chdir(t.TempDir())
	pool := load(t, "app.db", nil)
	db, err := gorm.Open(gormsolid.Open("app.db"))
	must.Succeed(t, errors.Join(err, db.AutoMigrate(&Order{})))
	opened, err := db.DB()
	must.Succeed(t, errors.Join(err, opened.Close()))
	db, err = gorm.Open(gormsolid.New(pool))
	must.Succeed(t, errors.Join(err, db.Create(&Order{}).Error))
	expect(t, pool, "SELECT id FROM orders", "1")
}

const schemaAndFixtures = "CREATE TABLE basket (total INT); INSERT INTO basket VALUES (3)"

func TestEmpty(t *testing.T) {
	db := solidtest.New(t)
	expect(t, db, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'", "0")
}

var shop = solidtest.NewTemplate(func(db *sql.DB) error {
	_, err := db.Exec(schemaAndFixtures)
	return err
})

func TestCheckout(t *testing.T) {
	t.Parallel()
	db := shop.Fork(t)
	expect(t, db, "DELETE FROM basket RETURNING total", "3")
}

var orders = solidtest.NewTemplate(func(pool *sql.DB) error {
	db, err := gorm.Open(gormsolid.New(pool))
	if err != nil {
		return err
	}
	return db.AutoMigrate(&Order{})
})

func TestOrders(t *testing.T) {
	db, err := gorm.Open(gormsolid.New(orders.Fork(t)))
	must.Succeed(t, errors.Join(err, db.Create(&Order{}).Error))
}

func migrate(url string) error {
	conn, err := pgx.Connect(context.Background(), url)
	if err != nil {
		return err
	}
	_, err = conn.Exec(context.Background(), schemaAndFixtures)
	return errors.Join(err, conn.Close(context.Background()))
}

var migrated = servertest.NewTemplate(func(url string) error {
	return migrate(url)
})

func TestOverTheWire(t *testing.T) {
	conn, err := pgx.Connect(t.Context(), migrated.Fork(t))
	must.Succeed(t, err)
	defer conn.Close(t.Context())
	if tag, err := conn.Exec(t.Context(), "DELETE FROM basket"); err != nil || tag.RowsAffected() != 1 {
		t.Errorf("got %v, %v", tag, err)
	}
}

func TestServingInsideAProgram(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a socket has no mode there")
	}
	folder, err := os.MkdirTemp("", "") // that of t.TempDir may be too long for a socket
	must.Succeed(t, err)
	defer os.RemoveAll(folder)
	t.Chdir(folder)

	connector, err := solidgo.NewConnector(solidgo.Config{Path: "app.db"})
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	defer db.Close()

	server, err := solidserver.New(connector, solidserver.Config{})
	must.Succeed(t, err)
	defer server.Close()
	socket, err := solidserver.ListenUnix(".s.PGSQL.5432")
	must.Succeed(t, err)
	go server.Serve(socket)

	must.Succeed(t, migrate("postgres://dba@/dba?port=5432&host="+folder))
	expect(t, db, "SELECT total FROM basket", "3")
}

func TestNotifications(t *testing.T) {
	db := load(t, ":memory:", nil)
	ctx := t.Context()
	err := func() error {
		notifications, err := solidgo.Notifications(ctx, db, "deliveries")
		if err != nil {
			return err
		}
		must.Succeed(t, db.Close())
		for n, err := range notifications {
			if err != nil {
				return err
			}
			fmt.Println(n.Channel, n.Payload)
		}
		return nil
	}()
	if e, ok := errors.AsType[*solidgo.Error](err); !ok || e.Code != "08003" {
		t.Errorf("the loop ended with %v", err)
	}
}

func TestCopyFromGo(t *testing.T) {
	db, names := load(t, ":memory:", sqlOf(t, "copy.md")), []string{"Rex", "Tom"}
	must.Succeed(t, solidgo.Transact(t.Context(), db, nil, func(tx *sql.Tx) error {
		stmt, err := tx.Prepare("COPY pet (id, name) FROM STDIN")
		if err != nil {
			return err
		}
		for id, name := range names {
			if _, err := stmt.Exec(id, name); err != nil {
				return err
			}
		}
		if _, err := stmt.Exec(); err != nil {
			return err
		}
		return nil
	}))
	var name string
	if must.Succeed(t, db.QueryRow("SELECT name FROM pet WHERE id = 1").Scan(&name)); name != "Tom" {
		t.Errorf("got %q", name)
	}
}
