// Package sqlerr defines the one error type of the engine and its SQLSTATE codes.
package sqlerr

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Error is a failure reported by the engine.
type Error struct {
	Code    string // SQLSTATE, as PostgreSQL assigns it
	Message string // short, lower case, naming the object at fault
	Detail  string
	Hint    string
	// Where names the procedure, function or trigger and the line that failed, and then its callers.
	Where string

	// The objects at fault, where there are any.
	Constraint string
	Table      string
	ColumnName string
	DataType   string // a domain
	Schema     string // of the table or domain whose constraint a write has violated

	// Line and Column locate a syntax or name error in the SQL text. They count
	// from 1, Column in characters, and are 0 when there is no position.
	Line   int
	Column int

	// Number is solidDB's error number, or 0 where it has none.
	Number int

	offset int // byte offset in the SQL text plus one, until Locate turns it into Line and Column
	cause  error
}

func (e *Error) Error() string {
	var b strings.Builder
	b.WriteString("solidgo: ")
	b.WriteString(e.Message)
	b.WriteString(" (")
	if e.Line > 0 {
		fmt.Fprintf(&b, "line %d, column %d; ", e.Line, e.Column)
	}
	b.WriteString("SQLSTATE " + e.Code + ")")
	for _, part := range [...]string{e.Where, e.Detail, e.Hint} {
		if part != "" {
			b.WriteString("; " + part)
		}
	}
	return b.String()
}

// SQLState returns the five-character code.
func (e *Error) SQLState() string { return e.Code }

// Unwrap returns the context or operating-system error behind e, if any.
func (e *Error) Unwrap() error { return e.cause }

// New returns an error with the given SQLSTATE.
func New(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...), Number: numbers[code]}
}

// At is New for an error at a byte offset of the SQL text.
func At(offset int, code, format string, args ...any) *Error {
	e := New(code, format, args...)
	e.offset = offset + 1
	return e
}

// Wrap is New for an error caused by another, which errors.Is then finds.
func Wrap(cause error, code, format string, args ...any) *Error {
	e := New(code, format, args...)
	e.Message += ": " + cause.Error()
	e.cause = cause
	return e
}

// Hinted sets the hint of e, which says what to do next, and returns e.
func Hinted(e *Error, format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Unsupported reports a feature that is understood but not carried out.
func Unsupported(format string, args ...any) *Error {
	return New(FeatureNotSupported, format+" is not supported", args...)
}

// Corrupt reports a damaged or foreign file.
func Corrupt(format string, args ...any) *Error { return New(DataCorrupted, format, args...) }

// Canceled reports that ctx has ended. The result satisfies errors.Is(err, ctx.Err()).
func Canceled(ctx context.Context) *Error {
	var e *Error
	if errors.As(context.Cause(ctx), &e) {
		reason := *e
		reason.cause = ctx.Err()
		return &reason
	}
	return Wrap(ctx.Err(), QueryCanceled, "statement canceled")
}

// From returns err as an *Error, classing a foreign one as internal. err is not nil.
func From(err error) *Error {
	var e *Error
	switch {
	case errors.As(err, &e):
		return e
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return Wrap(err, QueryCanceled, "statement canceled")
	}
	return Wrap(err, InternalError, "internal error")
}

// Is reports whether err is an *Error with the given SQLSTATE.
func Is(err error, code string) bool {
	if err == nil {
		return false
	}
	var e *Error
	return errors.As(err, &e) && e.Code == code
}

// IsOfClass reports whether err is an *Error whose SQLSTATE has the first two characters of code.
func IsOfClass(err error, code string) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && strings.HasPrefix(e.Code, code[:2])
}
