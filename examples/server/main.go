// Server shows a program that uses its database itself, and lets a client of PostgreSQL look into it meanwhile.
package main

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"log"
	"net"

	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/solidserver"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:"})
	if err != nil {
		return err
	}
	db := sql.OpenDB(connector)
	defer db.Close()
	if _, err := db.Exec(`CREATE TABLE jobs (name TEXT, done BOOLEAN);
		INSERT INTO jobs VALUES ('import', true), ('resize', false)`); err != nil {
		return err
	}

	password := rand.Text()
	server, err := solidserver.New(connector, solidserver.Config{AdminPassword: password})
	if err != nil {
		return err
	}
	defer server.Close()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	go func() {
		if err := server.Serve(listener); err != nil {
			log.Print(err)
		}
	}()

	return lookIn(context.Background(), fmt.Sprintf("postgres://dba:%s@%s/dba", password, listener.Addr()))
}

// lookIn could as well be another process, or psql.
func lookIn(ctx context.Context, url string) error {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	var name string
	if err := conn.QueryRow(ctx, "SELECT name FROM jobs WHERE done = $1", false).Scan(&name); err != nil {
		return err
	}
	fmt.Println("still to do:", name)
	return nil
}
