package settings

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Run carries out SET and RESET.
func (s *Settings) Run(stmt *ast.Set) error {
	name, scope := stmt.Name, Session
	if stmt.Local {
		scope = Local
	}
	switch name {
	case "catalog", "implicit_transactions", "deadlock_priority", "sortarraysize", "joinpathspan", "convertorstounions":
		if !stmt.Local {
			scope = Lasting
		}
	case "schema":
		if len(stmt.Values) == 0 {
			return s.Set("search_path", s.defaultSearchPath(), scope)
		}
		name = "search_path"
	}
	switch {
	case name == "session_authorization":
		return s.setSessionUser(stmt.Values, scope)
	case stmt.Use && s.namesMaster(stmt.Values[0]):
		return s.Set(name, s.schema().NameOf(catalog.DefaultCatalog), scope)
	case len(stmt.Values) == 0:
		return s.Reset(name, scope)
	case name == "search_path":
		return s.Set(name, joinNames(stmt.Values), scope)
	}
	return s.Set(name, strings.Join(stmt.Values, ", "), scope)
}

// namesMaster reports whether a name is "master", SQL Server's database for administration, and no catalog has that name.
func (s *Settings) namesMaster(name string) bool {
	return ast.Fold(name) == "master" && s.schema().Find(catalog.NoID, catalog.Catalogs, name) == nil
}

// SetTimeout carries out solidDB's SET ... TIMEOUT and SET STATEMENT MAXTIME.
func (s *Settings) SetTimeout(stmt *ast.SetTimeout) error {
	timeout := [...]struct {
		name   string
		format func(time.Duration) string
	}{
		ast.LockTimeout:           {"lock_timeout", formatLockTimeout},
		ast.OptimisticLockTimeout: {"optimistic_lock_timeout", formatLockTimeout},
		ast.IdleTimeout:           {"idle_session_timeout", formatDuration},
		ast.StatementMaxTime:      {"statement_timeout", formatDuration},
	}[stmt.Timeout]
	if stmt.Default {
		return s.Reset(timeout.name, Lasting)
	}
	return s.Set(timeout.name, timeout.format(stmt.Value), Lasting)
}

// SetDefaultModes changes the modes of the connection's later transactions.
func (s *Settings) SetDefaultModes(stmt *ast.SetTransaction) (err error) {
	modes, scope := stmt.Modes, Lasting
	if stmt.Characteristics {
		scope = Session
	}
	if modes.Isolation != ast.IsolationUnset {
		err = s.Set("default_transaction_isolation", isolationName(modes.Isolation), scope)
	}
	if modes.Access != ast.AccessUnset && err == nil {
		err = s.Set("default_transaction_read_only", formatFlag(modes.Access == ast.ReadOnly), scope)
	}
	if modes.Deferral != ast.DeferralUnset && err == nil {
		err = s.Set("default_transaction_deferrable", formatFlag(modes.Deferral == ast.DeferrableTransaction), scope)
	}
	switch {
	case modes.Durability == ast.DurabilityUnset || err != nil:
		return err
	case modes.Durability == ast.DurabilityDefault:
		return s.Reset("synchronous_commit", scope)
	}
	return s.Set("synchronous_commit", formatFlag(modes.Durability == ast.DurabilityStrict), scope)
}
