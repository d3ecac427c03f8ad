package shell

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
)

var (
	connectWord = regexp.MustCompile(`(?:"[^"]*")+|(?:'[^']*')+|\S+`)
	// dumpedDatabase is how pg_dump connects to a database whose name is no plain word.
	dumpedDatabase = regexp.MustCompile(`^-reuse-previous=on "dbname='(.*)'"$`)
)

// connect carries out \c. If it fails, the connection stays as it was.
func (s *Shell) connect(ctx context.Context, from *source, argument string) (err error) {
	if match := dumpedDatabase.FindStringSubmatch(argument); match != nil {
		argument = `"` + unescape(match[1]) + `"`
	}
	var names [2]string
	words := connectWord.FindAllString(argument, -1)
	for i, word := range words {
		if i == len(names) {
			return errors.New(`\c takes a database and a user, or a URL`)
		} else if word != "-" {
			names[i] = unquote(word)
		}
	}
	switch {
	case !client.IsServer(names[0]):
		err = s.Conn.Use(ctx, names[0], names[1])
	case len(words) > 1:
		err = errors.New(`\c takes nothing after a URL`)
	default:
		err = s.replaceConnection(ctx, names[0])
	}
	if err != nil || !from.Typed {
		return err
	}
	return s.showConnection()
}

func (s *Shell) replaceConnection(ctx context.Context, url string) error {
	if s.Conn.InTransaction() {
		return client.ErrInTransaction
	}
	conn, err := s.Dial(ctx, url)
	if err != nil {
		return err
	}
	previous := s.Conn
	s.Conn = conn
	return previous.Close()
}

func (s *Shell) showConnection() error {
	info, err := s.Conn.Info()
	if err != nil {
		return err
	}
	return printLine(s.Out, output.Escape(info))
}

// restoreConnection replaces a connection that has been lost. Only someone at a terminal can tell what to repeat.
func (s *Shell) restoreConnection(ctx context.Context) {
	if !s.Conn.Lost() {
		return
	}
	if err := s.Conn.Reconnect(ctx); err != nil {
		Report(s.Messages, "", err)
		return
	}
	fmt.Fprintln(s.Messages, "note: connected anew; any open transaction, settings and temporary tables are gone")
}
