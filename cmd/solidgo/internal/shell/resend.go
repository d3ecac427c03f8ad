package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/internal/value"
)

// sendBy carries out \g and its kin, which run the statement that they end, or else the latest one again.
func (s *Shell) sendBy(ctx context.Context, from *source, command, argument string) error {
	item := from.TakeUnfinished()
	if item.Text == "" {
		item = s.latest
	}
	switch {
	case item.Text == "":
		return fmt.Errorf("%s has no statement to run", command)
	case command == `\gset`:
		return s.sendToVariables(ctx, from, item, unquote(argument))
	case command == `\gexec`:
		return s.sendToExecute(ctx, from, item)
	case command == `\watch`:
		return s.watch(ctx, from, item, argument)
	}
	defer func(kept output.Options) { s.Printer.Options = kept }(s.Printer.Options)
	if command == `\gx` {
		s.Printer.Expansion = output.ExpandAlways
	}
	path, err := s.applyOptions(argument)
	if err != nil {
		return err
	}
	if path == "" {
		return s.send(ctx, from, item, nil)
	}
	file, err := createOutput(path)
	if err != nil {
		return err
	}
	defer s.Printer.Redirect(s.Printer.Redirect(file))
	return cmp.Or(s.send(ctx, from, item, nil), file.Close())
}

// applyOptions sets those in parentheses, as in (format=csv tuples_only), and returns what follows them.
func (s *Shell) applyOptions(argument string) (rest string, err error) {
	inside, hasOptions := strings.CutPrefix(argument, "(")
	if !hasOptions {
		return argument, nil
	}
	inside, rest, closed := strings.Cut(inside, ")")
	if !closed {
		return "", errors.New("the parenthesis around the options is not closed")
	}
	words, err := s.words(inside)
	for _, word := range words {
		parts := strings.SplitN(word, "=", 2)
		err = cmp.Or(err, s.SetOption(parts[0], parts[1:]...))
	}
	return strings.TrimSpace(rest), err
}

// cell is a value of a result, as text.
type cell struct {
	column, text string
	isNull       bool
}

// collect runs a statement and returns its values, row by row.
func (s *Shell) collect(ctx context.Context, from *source, item script.Item) (cells []cell, rows int64, err error) {
	err = s.send(ctx, from, item, func(result output.Result) error {
		return result.Each(func(row []value.Value) error {
			rows++
			for i, v := range row {
				cells = append(cells, cell{result.Columns[i].Name, strings.Clone(value.Format(v, result.Columns[i].Type, result.Zone)), v.IsNull()})
			}
			return nil
		})
	})
	return cells, rows, err
}

func (s *Shell) sendToVariables(ctx context.Context, from *source, item script.Item, prefix string) error {
	cells, rows, err := s.collect(ctx, from, item)
	if err != nil {
		return err
	}
	if rows != 1 {
		return fmt.Errorf(`\gset takes one row, and the statement gave %s`, output.Count(rows, "row"))
	}
	for _, c := range cells {
		if c.isNull {
			delete(s.variables, prefix+c.column)
		} else if err := s.Set(prefix+c.column, c.text); err != nil {
			return err
		}
	}
	return nil
}

// sendToExecute runs each value of a result as a statement, in which no variable is replaced.
func (s *Shell) sendToExecute(ctx context.Context, from *source, item script.Item) error {
	cells, _, err := s.collect(ctx, from, item)
	if err != nil {
		return err
	}
	for _, c := range cells {
		if c.isNull {
			continue
		}
		if err := s.survive(ctx, s.execute(ctx, from, script.Item{Text: c.text, Line: item.Line, Column: 1}, nil)); err != nil {
			return err
		}
	}
	return nil
}

// watch repeats a statement until it fails, Ctrl-C comes, or it has run as often as was asked.
func (s *Shell) watch(ctx context.Context, from *source, item script.Item, argument string) error {
	interval, count, err := parseWatch(argument)
	if err != nil {
		return err
	}
	for done := 1; ; done++ {
		if s.Printer.Format == output.Table && !s.Printer.NoHeader {
			fmt.Fprintf(s.Printer.Target(), "%s (every %s)\n", time.Now().Format(time.DateTime), interval)
		}
		if err := s.send(ctx, from, item, nil); err != nil || done == count {
			return err
		}
		s.showNotifications()
		select {
		case <-time.After(interval):
		case <-ctx.Done():
			if from.Typed {
				fmt.Fprintln(s.Out)
				return nil
			}
			return ErrReported
		}
	}
}

// parseWatch gives a count of 0 for no limit.
func parseWatch(argument string) (interval time.Duration, count int, err error) {
	interval = 2 * time.Second
	for word := range strings.FieldsSeq(argument) {
		name, text, isNamed := strings.Cut(word, "=")
		if !isNamed {
			name, text = "interval", word
		}
		valid := false
		switch name {
		case "i", "interval":
			interval, err = time.ParseDuration(text + "s")
			valid = err == nil && interval >= 0
		case "c", "count":
			count, err = strconv.Atoi(text)
			valid = err == nil && count > 0
		}
		if !valid {
			return 0, 0, fmt.Errorf(`\watch takes a number of seconds and count=N, not %q`, word)
		}
	}
	return interval, count, nil
}
