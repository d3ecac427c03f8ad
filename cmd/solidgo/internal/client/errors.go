package client

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// connectionFailure is a SQLSTATE that only a client gives.
const connectionFailure = "08006"

// ErrInTransaction refuses to replace a connection whose transaction would be lost.
var ErrInTransaction = errors.New("a new connection would roll back the open transaction; end that first")

func errPlaceholder() error {
	return sqlerr.Hinted(sqlerr.Unsupported("a placeholder in the shell"), `write the value itself, or give :name one with \set`)
}

func errLost() *sqlerr.Error {
	return sqlerr.New(connectionFailure, "the connection to the server was lost")
}

// translate makes an error of pgconn into the one that an embedded database gives for the text.
func (r *Remote) translate(ctx context.Context, text string, err error) error {
	sent, fromServer := errors.AsType[*pgconn.PgError](err)
	switch {
	case err == nil:
		return nil
	case fromServer && sent.Code == sqlerr.UndefinedParameter && sent.Position == 0 && sent.Where == "":
		return errPlaceholder()
	case fromServer:
		return serverError(sent, text)
	case r.Lost():
		lost := errLost()
		lost.Detail = err.Error()
		return lost
	case ctx.Err() != nil:
		return sqlerr.Canceled(ctx)
	}
	return err
}

func serverError(sent *pgconn.PgError, text string) *sqlerr.Error {
	e := &sqlerr.Error{Code: sent.Code, Message: sent.Message, Detail: sent.Detail, Hint: sent.Hint, Where: sent.Where}
	if sent.Position > 0 {
		e.Line, e.Column = 1, 1
		characters := []rune(text)
		for _, c := range characters[:min(int(sent.Position)-1, len(characters))] {
			if e.Column++; c == '\n' {
				e.Line, e.Column = e.Line+1, 1
			}
		}
	}
	return e
}

// loginError gives the server's own refusal if there is one, and otherwise the failure of each attempt once.
func loginError(config *pgconn.Config, err error) error {
	if err == nil {
		return nil
	}
	if refusals := serverErrors(err); len(refusals) > 0 {
		return serverError(refusals[len(refusals)-1], "")
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot connect to database %q: %s", config.Database, strings.Join(slices.Compact(strings.Split(err.Error(), "\n")), "; "))
}

// serverErrors lists what servers answered to the attempts that err joins.
func serverErrors(err error) (all []*pgconn.PgError) {
	switch err := err.(type) {
	case *pgconn.PgError:
		return append(all, err)
	case interface{ Unwrap() error }:
		return serverErrors(err.Unwrap())
	case interface{ Unwrap() []error }:
		for _, attempt := range err.Unwrap() {
			all = append(all, serverErrors(attempt)...)
		}
	}
	return all
}

// placeInCopy is how the Where of an error ends if a row of COPY is at fault.
var placeInCopy = regexp.MustCompile(`(?s)(?:^|; |\n)COPY .+?, line (\d+)(?:, column (.+?))?(?:: .*)?$`)

// AtLine makes the error of a row of COPY one at a line of the file that the row came from. lineOf takes a line of COPY's data.
func AtLine(err error, lineOf func(int) int) error {
	e, isSQL := err.(*sqlerr.Error)
	if !isSQL {
		return err
	}
	place := placeInCopy.FindStringSubmatch(e.Where)
	if place == nil {
		return err
	}
	fault := *e
	if fault.Where = strings.TrimSuffix(e.Where, place[0]); place[2] != "" {
		fault.Message = fmt.Sprintf("column %q: %s", place[2], e.Message)
	}
	line, _ := strconv.Atoi(place[1]) // it is all digits
	return &textfile.Error{Line: lineOf(line), Err: &fault}
}
