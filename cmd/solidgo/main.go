// Solidgo is the shell of SolidGo. It runs SQL from a terminal or from scripts, and
// dumps, imports, backs up, checks and serves databases. Run solidgo --help for its usage.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	_ "time/tzdata" // Windows has no zone database

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/shell"
)

// The exit statuses besides 0.
const (
	statusFailed      = 1
	statusUsage       = 2
	statusInterrupted = 130
)

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// program is one run of the command.
type program struct {
	in            io.Reader
	out, messages io.Writer
	user          string
	readOnly      bool
	dialect       string // empty for that of the data source
	started       bool   // the command line was understood
}

var errInterrupted = errors.New("interrupted")

func run(ctx context.Context, args []string, in io.Reader, out, messages io.Writer) (status int) {
	p := &program{in: in, out: out, messages: messages}
	root := p.shellCommand()
	root.AddCommand(p.dumpCommand(), p.importCommand(), p.backupCommand(), p.checkCommand(), p.serveCommand())
	root.PersistentFlags().StringVarP(&p.user, "user", "U", "", "log in as this `user`; the password is in $"+passwordVariable+" or is asked for")
	root.SilenceErrors, root.SilenceUsage, root.CompletionOptions.DisableDefaultCmd = true, true, true
	root.Version = "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		root.Version = cmp.Or(info.Main.Version, root.Version)
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(out)
	root.SetErr(messages)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errInterrupted):
		return statusInterrupted
	case !errors.Is(err, shell.ErrReported):
		shell.Report(messages, "solidgo", err)
	}
	if !p.started {
		fmt.Fprintf(messages, "usage: %s\nRun '%s --help' for more.\n", command.UseLine(), command.CommandPath())
		return statusUsage
	}
	return statusFailed
}

// interruptibly runs work until a signal cancels it, so that it can undo what it began. A second signal ends the process.
func interruptibly(ctx context.Context, work func(context.Context) error) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	err := work(ctx)
	if err != nil && ctx.Err() != nil {
		return errInterrupted
	}
	return err
}

// input returns standard input as a reader that gives up when ctx ends.
func (p *program) input(ctx context.Context) io.Reader {
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, p.in)
		w.CloseWithError(err)
	}()
	context.AfterFunc(ctx, func() { w.CloseWithError(errInterrupted) })
	return r
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// takes checks the number of a command's arguments, of which the first few are required.
func takes(required int, names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < required:
			return fmt.Errorf("%s is missing", names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}
