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
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// reading makes a command's action of work, which is given the database's file read-only. For a server it says what to do instead.
func (p *program) reading(instead string, work func(ctx context.Context, conn *client.Embedded, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if p.started, p.readOnly = true, true; client.IsServer(args[0]) {
			return sqlerr.Hinted(sqlerr.Unsupported("%s through a server", command.Name()), "%s", instead)
		}
		conn, err := p.open(command.Context(), args[0])
		if err != nil {
			return err
		}
		return cmp.Or(interruptibly(command.Context(), func(ctx context.Context) error { return work(ctx, conn, args) }), conn.Close())
	}
}

const backupOnServer = `solidgo URL -c "ADMIN COMMAND 'backup -s PATH'" writes a copy on the server's machine`

func (p *program) dumpCommand() *cobra.Command {
	var schemaOnly bool
	command := &cobra.Command{
		Use:     "dump DATABASE [FILE]",
		Short:   "Write SQL that restores the database, to a new file or to standard output",
		Example: "  solidgo dump app.db app.sql\n  solidgo copy.db -f app.sql",
		Args:    takes(1, "DATABASE", "FILE"),
		RunE: p.reading("use pg_dump, or dump a backup: "+backupOnServer, func(ctx context.Context, conn *client.Embedded, args []string) error {
			write := func(out io.Writer) error { return dump.Write(ctx, conn, out, p.messages, schemaOnly) }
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
		RunE: p.reading(backupOnServer, func(ctx context.Context, conn *client.Embedded, args []string) error {
			return conn.Backup(ctx, args[1])
		}),
	}
}

func (p *program) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check DATABASE",
		Short: "Verify the pages, tables and indexes of the database",
		Args:  takes(1, "DATABASE"),
		RunE: func(command *cobra.Command, args []string) error {
			p.readOnly = true
			return p.withDatabase(command.Context(), args[0], func(conn client.Conn) error {
				if err := interruptibly(command.Context(), conn.Check); err != nil {
					return err
				}
				_, err := fmt.Fprintln(p.out, "ok")
				return err
			})
		},
	}
}
