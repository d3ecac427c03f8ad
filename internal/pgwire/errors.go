package pgwire

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// inText is an error with the text that its line and column refer to.
type inText struct {
	error
	text string
}

func (e inText) Unwrap() error { return e.error }

// sendError adds an ErrorResponse. text is the SQL that the client sent, if the error is in any.
func (c *client) sendError(severity string, err error, text string) {
	e := sqlerr.From(err)
	response := pgproto3.ErrorResponse{
		Severity: severity, SeverityUnlocalized: severity, Code: e.Code,
		Message: printable(e.Message), Detail: printable(e.Detail), Hint: printable(e.Hint), Where: printable(e.Where),
		Position: position(text, e.Line, e.Column),
	}
	// PostgreSQL names objects only for a violated constraint, and a column only for NOT NULL.
	if sqlerr.IsOfClass(e, sqlerr.CheckViolation) {
		response.SchemaName, response.TableName, response.DataTypeName = printable(e.Schema), printable(e.Table), printable(e.DataType)
		if response.ConstraintName = printable(e.Constraint); e.Constraint == "" {
			response.ColumnName = printable(e.ColumnName)
		}
	}
	if errors.Is(err, engine.ErrResultTypeChanged) {
		response.Routine = "RevalidateCachedQuery" // JDBC and Rails look for this name before they prepare again
	}
	c.out.Send(&response)
}

// printable makes text fit for a string of the protocol, which ends at NUL.
func printable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "?"), "\x00", `\0`)
}

// position returns the number of the character at a line and column, from 1, or 0 if there is none.
func position(text string, line, column int) int32 {
	if line == 0 || text == "" {
		return 0
	}
	characters := column
	for content := range strings.Lines(text) {
		if line--; line == 0 {
			break
		}
		characters += utf8.RuneCountInString(content)
	}
	return int32(characters)
}
