// Package sqlc is what sqlc generates for PostgreSQL from schema.sql and queries.sql.
package sqlc

//go:generate go run github.com/sqlc-dev/sqlc/cmd/sqlc@v1.31.1 generate
