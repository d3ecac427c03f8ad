// Package solidgo is a relational database that lives inside a Go program.
//
// Importing it registers the database/sql driver "solidgo":
//
//	db, err := sql.Open("solidgo", "app.db")
//
// The data source name is a file's path, ":memory:" or "memory:NAME", with options
// after a question mark. [Config] describes them, and with [NewConnector] opens a
// database without a string. Every error from the engine is an [*Error].
package solidgo
