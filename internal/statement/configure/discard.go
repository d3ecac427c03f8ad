package configure

import (
	"context"

	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// Host is what DISCARD needs of the connection.
type Host interface {
	// SchemaChange begins a change of the schema.
	SchemaChange(ctx context.Context) (*ddl.Statement, error)
	// Reset forgets what the other families of statements keep for the connection.
	Reset() error
}

// Discard carries out DISCARD. Plans follow the schema by themselves, so none is ever stale.
func Discard(ctx context.Context, s *session.State, host Host, what string) error {
	if err := s.RequireOwnConnection(s.Scope().User, "DISCARD"); err != nil {
		return err
	}
	all := what == "all"
	if all && s.Control.Explicit() {
		return sqlerr.New(sqlerr.ActiveTransaction, "DISCARD ALL cannot run inside a transaction")
	}
	if all || what == "temp" {
		if err := discardTemporary(ctx, s, host); err != nil {
			return err
		}
	}
	if all || what == "sequences" {
		s.Sequences.Forget()
	}
	if !all {
		return nil
	}
	if err := host.Reset(); err != nil {
		return err
	}
	s.UnlockAdvisory()
	if err := s.Settings.Reset("role", settings.Session); err != nil {
		return err
	}
	return s.Settings.Reset("all", settings.Session)
}

func discardTemporary(ctx context.Context, s *session.State, host Host) error {
	change, err := host.SchemaChange(ctx)
	if err != nil {
		return err
	}
	for _, change.Temporary = range s.TemporarySchemas() {
		if err := change.DropTemporary(); err != nil {
			return err
		}
	}
	return s.DropAllPrivateRows(ctx)
}
