package sqltest

import (
	"crypto/md5"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// outcome is what a record did.
type outcome struct {
	err      error
	affected int64
	header   [][]string
	rows     [][]string
}

func (r *runner) perform(c *connection, step *record) (got outcome) {
	if step.words[0] == "query" {
		got.err = r.query(c, step, &got)
		return got
	}
	result, err := c.ExecContext(r.ctx, step.sql)
	if got.err = err; err == nil {
		got.affected, got.err = result.RowsAffected()
	}
	return got
}

func (r *runner) query(c *connection, step *record, got *outcome) error {
	rows, err := c.QueryContext(r.ctx, step.sql)
	if err != nil {
		return err
	}
	defer rows.Close()
	options := queryOptionsOf(step)
	for more := true; more; more = rows.NextResultSet() {
		columns, err := rows.ColumnTypes()
		if err != nil {
			return err
		}
		letters := options.letters
		if letters == "" {
			letters = strings.Repeat("T", len(columns))
		} else if len(letters) != len(columns) {
			return fmt.Errorf("got %d columns, want %d", len(columns), len(letters))
		}
		got.header = append(got.header, headerOf(columns, options)...)
		cells := make([]cell, len(columns))
		targets := make([]any, len(columns))
		for i := range cells {
			cells[i] = cell{letter: letters[i], typeName: columns[i].DatabaseTypeName(), corpus: r.Corpus}
			targets[i] = &cells[i]
		}
		for rows.Next() {
			if err := rows.Scan(targets...); err != nil {
				return err
			}
			row := make([]string, len(cells))
			for i := range cells {
				row[i] = cells[i].text
			}
			got.rows = append(got.rows, row)
		}
	}
	return errors.Join(rows.Err(), rows.Close())
}

type queryOptions struct {
	letters, sort, label string
	names, types         bool
}

func queryOptionsOf(step *record) (o queryOptions) {
	for i, word := range step.words[1:] {
		switch {
		case word == "error" || strings.HasPrefix(word, "#"):
			return o
		case i == 0 && strings.Trim(word, "ITR") == "":
			o.letters = word
		case word == "nosort" || word == "rowsort" || word == "valuesort":
			o.sort = word
		case word == "colnames":
			o.names = true
		case word == "coltypes":
			o.types = true
		default:
			o.label = word
		}
	}
	return o
}

func (r *runner) judge(step *record, got outcome) error {
	words := step.words
	switch {
	case len(words) > 1 && words[1] == "error":
		return judgeError(words[2:], got.err)
	case got.err != nil:
		return got.err
	case words[0] == "query":
		return r.judgeRows(step, got)
	case len(step.expected) > 0:
		return errors.New("a statement has no rows to compare: write query")
	case len(words) == 3 && words[1] == "count":
		if strconv.FormatInt(got.affected, 10) != words[2] {
			return fmt.Errorf("%d rows affected, want %s", got.affected, words[2])
		}
	case len(words) < 2 || words[1] != "ok":
		return errors.New("want ok, count N or error after statement")
	}
	return nil
}

// judgeError compares an error with what a record expects: an optional SQLSTATE, and then words that its text must hold.
func judgeError(want []string, err error) error {
	var reported interface{ SQLState() string }
	switch {
	case err == nil:
		return fmt.Errorf("it succeeded, want error %s", strings.Join(want, " "))
	case !errors.As(err, &reported):
		return fmt.Errorf("got an error that is not the engine's: %w", err)
	case len(want) == 0 && reported.SQLState() == sqlerr.InternalError:
		return err
	case len(want) > 0 && (reported.SQLState() != want[0] || !strings.Contains(err.Error(), strings.Join(want[1:], " "))):
		return fmt.Errorf("want error %s, got: %w", strings.Join(want, " "), err)
	}
	return nil
}

func (r *runner) judgeRows(step *record, got outcome) error {
	options := queryOptionsOf(step)
	if options.sort == "rowsort" {
		slices.SortFunc(got.rows, slices.Compare)
	}
	rows := append(got.header, got.rows...)
	values := slices.Concat(rows...)
	if options.sort == "valuesort" {
		slices.Sort(values)
	}
	hash := md5.New()
	for _, v := range values {
		fmt.Fprintln(hash, v)
	}
	digest := fmt.Sprintf("%d values hashing to %x", len(values), hash.Sum(nil))
	if options.label != "" {
		if earlier, seen := r.labels[options.label]; seen && earlier != digest {
			return fmt.Errorf("the result differs from the earlier one labelled %s", options.label)
		}
		r.labels[options.label] = digest
	}
	if slices.Equal(step.expected, values) || slices.Equal(step.expected, []string{digest}) {
		return nil
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.Join(row, " | ")
	}
	if slices.Equal(step.expected, lines) {
		return nil
	}
	return fmt.Errorf("got:\n%s\nwant:\n%s", excerpt(lines), excerpt(step.expected))
}

func excerpt(lines []string) string {
	const most = 40
	if len(lines) > most {
		return fmt.Sprintf("%s\n... and %d more", strings.Join(lines[:most], "\n"), len(lines)-most)
	}
	return strings.Join(lines, "\n")
}
