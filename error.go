package solidgo

import (
	"database/sql/driver"
	"errors"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Error is the type of every error that the engine reports. Its fields are:
//
//	Code         string // SQLSTATE, as PostgreSQL assigns it; also returned by the method SQLState
//	Message      string
//	Detail, Hint string
//	Where        string // the procedure, function or trigger that failed, with its line and its callers
//	Constraint   string // the constraint, table and column at fault, where there are any
//	Table        string
//	ColumnName   string
//	DataType     string // the domain whose constraint a value has violated
//	Schema       string // of the table or domain whose constraint has been violated
//	Line, Column int    // the place in the SQL text of a syntax or name error, from 1
//	Number       int    // solidDB's error number, where it has one
//
// An Error caused by the end of a context satisfies errors.Is(err, ctx.Err()).
type Error = sqlerr.Error

// withoutBadConn keeps only the text of an error from the program's code that is driver.ErrBadConn,
// as one from another database may be. database/sql would take it for ours, and run the call again.
func withoutBadConn(err error) error {
	if errors.Is(err, driver.ErrBadConn) {
		return errors.New(err.Error())
	}
	return err
}
