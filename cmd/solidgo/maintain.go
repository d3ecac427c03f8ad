package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/dump"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// reading makes a command's action of work, which is given the database read-only.
func (p *program) reading(work func(ctx context.Context, conn *client.Conn, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		p.readOnly = true
		return p.withDatabase(command.Context(), args[0], func(conn *client.Conn) error {
			return interruptibly(command.Context(), func(ctx context.Context) error { return work(ctx, conn, args) })
		})
	}
}

func (p *program) dumpCommand() *cobra.Command {
	var schemaOnly bool
	command := &cobra.Command{
		Use:     "dump DATABASE [FILE]",
		Short:   "Write SQL that restores the database, to a new file or to standard output",
		Example: "  solidgo dump app.db app.sql\n  solidgo copy.db -f app.sql",
		Args:    takes(1, "DATABASE", "FILE"),
		RunE: p.reading(func(ctx context.Context, conn *client.Conn, args []string) error {
			write := func(out io.Writer) error { return dump.Write(ctx, conn, out, schemaOnly) }
			if len(args) == 1 || args[1] == "-" {
				return write(p.out)
			}
			return writeNewFile(args[1], write)
		}),
	}
	command.Flags().BoolVar(&schemaOnly, "schema-only", false, "leave out the rows and the positions of sequences")
	return command
}

// writeNewFile makes a file that only its owner can read. It has its name only once it is whole,
// and never replaces a file that has appeared meanwhile.
func writeNewFile(path string, write func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s already exists", path)
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.partial")
	if err != nil {
		return fmt.Errorf("cannot create %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	if err = cmp.Or(write(file), file.Sync(), file.Close()); err == nil {
		err = vfs.OS().Rename(file.Name(), path)
	}
	if err != nil {
		os.Remove(file.Name())
		return err
	}
	if err = vfs.OS().SyncDir(path); err != nil {
		os.Remove(path)
	}
	return err
}

func (p *program) backupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup DATABASE FILE",
		Short: "Copy the database to a file that opens as a database",
		Args:  takes(2, "DATABASE", "FILE"),
		RunE: p.reading(func(ctx context.Context, conn *client.Conn, args []string) error {
			return conn.Backup(ctx, args[1])
		}),
	}
}

func (p *program) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check DATABASE",
		Short: "Verify the pages, tables and indexes of the database",
		Args:  takes(1, "DATABASE"),
		RunE: p.reading(func(ctx context.Context, conn *client.Conn, _ []string) error {
			if err := conn.Check(ctx); err != nil {
				return err
			}
			_, err := fmt.Fprintln(p.out, "ok")
			return err
		}),
	}
}
