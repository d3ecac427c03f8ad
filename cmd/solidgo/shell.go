package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/shell"
)

// step is the argument of one -c or -f.
type step struct {
	text   string
	isFile bool
}

func (p *program) shellCommand() *cobra.Command {
	var (
		steps              []step
		variables, options []string
		expanded           bool
		s                  = &shell.Shell{Out: p.out, Messages: p.messages, Stdin: p.input, Dial: p.connect}
		look               = output.Options{Format: output.Table}
	)
	command := &cobra.Command{
		Use:   "solidgo [DATABASE]",
		Short: "Run SQL on a SolidGo database",
		Long: "Run SQL on a SolidGo database, from a terminal, from -c and -f, or from standard input.\n\n" +
			"DATABASE is a file, made if missing, any data source name, or the URL or socket of a server.\nWithout it the database is in memory.",
		Example:                    "  solidgo app.db\n  solidgo postgres://dba@localhost:5432/dba\n  solidgo app.db -f schema.sql\n  solidgo app.db --format csv -c 'SELECT * FROM users' > users.csv",
		SuggestionsMinimumDistance: 2,
		Args:                       atMostADatabase,
		RunE: func(command *cobra.Command, args []string) error {
			if expanded {
				look.Expansion = output.ExpandAlways
			}
			s.Printer = output.NewPrinter(p.out, p.messages, look)
			if err := configure(s, variables, options); err != nil {
				return err
			}
			return p.runShell(command.Context(), s, append(args, ":memory:")[0], steps)
		},
	}
	adding := func(isFile bool) func(string) error {
		return func(text string) error {
			steps = append(steps, step{text, isFile})
			return nil
		}
	}
	flags := command.Flags()
	flags.FuncP("command", "c", "run this `SQL` or backslash command; -c and -f may be repeated, and run in order", adding(false))
	flags.FuncP("file", "f", "run the script in this `file`; - is standard input", adding(true))
	flags.Var(&look.Format, "format", "how results are printed")
	flags.BoolVar(&look.NoHeader, "no-header", false, "leave out the names of columns")
	flags.BoolVarP(&expanded, "expanded", "x", false, "show each row as a record")
	flags.StringArrayVarP(&options, "pset", "P", nil, "set an option of \\pset, as `name=value`")
	flags.StringArrayVarP(&variables, "set", "v", nil, "set a variable, as `name=value`")
	flags.BoolVar(&look.Raw, "raw", false, "in CSV, leave text that a spreadsheet would run as a formula as it is")
	flags.StringVar(&s.Encoding, "encoding", "", "`name` of the scripts' encoding, if it is neither UTF-8 nor UTF-16")
	flags.BoolVar(&s.KeepGoing, "keep-going", false, "go on after an error; the exit status is still 1")
	flags.BoolVarP(&s.Atomic, "single-transaction", "1", false, "run all scripts as one transaction")
	flags.BoolVar(&s.Timing, "timing", false, "show how long each statement takes")
	flags.StringVar(&p.dialect, "dialect", "", "give SQL the meaning of a `dialect`: solid or postgres")
	flags.BoolVar(&p.readOnly, "read-only", false, "refuse writes")
	flags.Bool("version", false, "show the version")
	command.MarkFlagsMutuallyExclusive("keep-going", "single-transaction")
	return command
}

// configure carries out -v and -P.
func configure(s *shell.Shell, variables, options []string) (err error) {
	for _, variable := range variables {
		name, text, assigns := strings.Cut(variable, "=")
		if !assigns {
			return errors.New("--set takes name=value")
		}
		err = cmp.Or(err, s.Set(name, text))
	}
	for _, option := range options {
		parts := strings.SplitN(option, "=", 2)
		err = cmp.Or(err, s.SetOption(parts[0], parts[1:]...))
	}
	return err
}

func (p *program) runShell(ctx context.Context, s *shell.Shell, target string, steps []step) (err error) {
	if s.Conn, err = p.connect(ctx, target); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.Close()) }()
	if steps == nil && isTerminal(p.in) && isTerminal(p.out) {
		return s.Interact(ctx, historyPath())
	}
	if steps == nil {
		steps = []step{{"-", true}}
	}
	return interruptibly(ctx, func(ctx context.Context) error { return p.runSteps(ctx, s, steps) })
}

// atMostADatabase takes a second argument for a sign of a misspelled command, or of SQL without its flag.
func atMostADatabase(command *cobra.Command, args []string) error {
	if len(args) <= 1 {
		return nil
	}
	if meant := command.SuggestionsFor(args[0]); len(meant) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %q?", args[0], meant[0])
	}
	return fmt.Errorf("unexpected argument %q; -c runs SQL, and -f a script", args[1])
}

func (p *program) runSteps(ctx context.Context, s *shell.Shell, steps []step) error {
	all := func() (err error) {
		for _, step := range steps {
			switch {
			case !step.isFile:
				err = s.RunCommand(ctx, step.text)
			case step.text == "-":
				err = s.RunStdin(ctx)
			default:
				err = s.RunFile(ctx, step.text)
			}
			if err == shell.ErrQuit {
				return nil
			} else if err != nil {
				return err
			}
		}
		return nil
	}
	if s.Atomic {
		return client.Atomically(ctx, s.Conn, all)
	}
	switch err := all(); {
	case err != nil:
		return err
	case s.Conn.InTransaction():
		return errors.New("the input ends inside a transaction, which is rolled back; end it with COMMIT")
	case s.Failed:
		return shell.ErrReported
	}
	return nil
}

// historyPath is empty if no history is to be kept.
func historyPath() string {
	if path, set := os.LookupEnv("SOLIDGO_HISTORY"); set {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".solidgo_history")
}
