// Package shell runs statements and backslash commands, from scripts and from a terminal.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// ErrReported stands for a failure that the shell has already described.
var ErrReported = errors.New("a statement failed")

// ErrQuit is how \q ends a script.
var ErrQuit = errors.New("quit")

// Shell is the state that lasts from one statement to the next.
type Shell struct {
	Conn client.Conn
	// Dial connects to the server of a URL, for \c.
	Dial          func(ctx context.Context, url string) (client.Conn, error)
	Printer       *output.Printer
	Out, Messages io.Writer
	// Stdin returns standard input, as a reader that gives up when ctx ends.
	Stdin     func(ctx context.Context) io.Reader
	Encoding  string // of scripts
	KeepGoing bool   // after an error in a script, unless ON_ERROR_STOP is set
	Timing    bool
	Atomic    bool // all scripts run in one transaction, which they may not end
	// Failed says that a statement of a script failed, and the script went on.
	Failed bool

	depth     int // of scripts that include others
	variables map[string]string
	latest    script.Item // the statement that was last sent, as it was written
	outFile   *os.File    // of \o
}

// source is where items come from.
type source struct {
	script.Reader
	name string // for errors; empty at the terminal
	kind sourceKind
	// isDump says that a program wrote it, and isForeign that it was pg_dump.
	isDump, isForeign bool
	restriction       string    // the key of \restrict
	terminal          *terminal // nil for a script
}

type sourceKind uint8

const (
	scriptFile sourceKind = iota
	commandLine
	standardInput // a terminal too
)

const stdinName = "stdin"

// Close closes the connection and the file of \o.
func (s *Shell) Close() error { return cmp.Or(s.redirect(""), s.Conn.Close()) }

func (s *Shell) grammar() parser.Grammar { return parser.For(s.Conn.Dialect()) }

// next reads an item in the dialect of the connection, which \c may have changed.
func (s *Shell) next(from *source) (script.Item, error) {
	from.Grammar = s.grammar()
	return from.Next()
}

// run carries out one item, and reports its failure.
func (s *Shell) run(ctx context.Context, from *source, item script.Item) error {
	s.Conn.OnNotice(func(n notice.Notice) { describeNotice(s.Messages, from.name, item, n) })
	defer s.showNotifications()
	if !item.IsCommand() {
		return s.send(ctx, from, item, nil)
	}
	err := s.command(ctx, from, item.Text)
	if err != nil {
		from.TakeUnfinished() // a stray backslash may have cut it short
	}
	return s.reported(from, item, err)
}

// send runs a statement with the values of its variables. Its results go to receive, or are printed if that is nil.
func (s *Shell) send(ctx context.Context, from *source, item script.Item, receive func(output.Result) error) error {
	if s.latest = item; !from.isDump {
		item.Text = s.interpolate(item.Text)
	}
	return s.execute(ctx, from, item, receive)
}

// execute is send for a statement that is to be taken as it is.
func (s *Shell) execute(ctx context.Context, from *source, item script.Item, receive func(output.Result) error) error {
	start := time.Now()
	err := s.statement(ctx, from, item.Text, receive)
	if err == nil && s.Atomic && !s.Conn.InTransaction() {
		err = errors.New("the statement ended the transaction of --single-transaction, so the rest is not run")
	}
	err = s.reported(from, item, err)
	s.showTime(start)
	return err
}

func (s *Shell) showTime(start time.Time) {
	if s.Timing {
		fmt.Fprintf(s.Messages, "Time: %.3f ms\n", time.Since(start).Seconds()*1000)
	}
}

// reported describes an error, unless that has been done.
func (s *Shell) reported(from *source, item script.Item, err error) error {
	if err == nil || err == ErrQuit || err == ErrReported {
		return err
	}
	describeError(s.Messages, from.name, item, err)
	return ErrReported
}

// survive drops an error that has been reported, if the script is to go on after it.
func (s *Shell) survive(ctx context.Context, err error) error {
	if err == ErrReported && s.goesOn() && ctx.Err() == nil {
		s.Failed = true
		return nil
	}
	return err
}

// confirm tells someone at the terminal how a statement went. Scripts print only results.
func (s *Shell) confirm(from *source, text string) {
	if from.Typed {
		fmt.Fprintln(s.Out, text)
	}
}
