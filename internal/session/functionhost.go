package session

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// FunctionHost is a connection as the built-in functions of one running statement see it.
type FunctionHost struct {
	State *State
	Scope Scope
	Env   *exec.Env
	// Found holds the @@ variables as the statement found them, however late its rows are read.
	Found function.Status
}

func (h *FunctionHost) Identity() function.Identity {
	s, schema := h.State, h.Env.Catalog
	principal := func(user catalog.ID, path catalog.Path) function.Principal {
		return function.Principal{UserID: int64(user), User: schema.NameOf(user), Catalog: schema.NameOf(path.Catalog), Schema: schema.CurrentSchema(path, user)}
	}
	return function.Identity{
		ConnectionID: int64(h.Env.Tx.ID()),
		Current:      principal(h.Scope.User, h.Scope.Path),
		Login:        principal(s.Settings.Login, s.loginPath),
		Role:         schema.NameOf(s.Settings.Role),
	}
}

func (h *FunctionHost) Status() function.Status { return h.Found }

func (h *FunctionHost) TransactionNumber(assign bool) int64 {
	return h.State.Control.Number(assign || h.Env.Tx.Wrote())
}

func (h *FunctionHost) Setting(name string) (string, bool) {
	// Parallel workers may call this at once, and some settings read the catalog editor, which only one goroutine may use.
	h.State.settingsMu.Lock()
	defer h.State.settingsMu.Unlock()
	text, err := h.State.Settings.Get(name)
	return text, err == nil
}

func (h *FunctionHost) SetSetting(name, text string, local bool) error {
	if err := h.State.MaySet(h.Scope.User, name); err != nil {
		return err
	}
	scope := settings.Session
	if local {
		scope = settings.Local
	}
	return h.State.Settings.Set(name, text, scope)
}

// relation resolves a table or sequence that a function is given as text.
func (h *FunctionHost) relation(text, kind string) (catalog.Object, error) {
	name, err := parser.For(h.Scope.Dialect).ParseName(text)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidName, "invalid name %q", text)
	}
	return h.Env.Catalog.Lookup(h.Scope.Path, h.rights(), catalog.Relations, h.Scope.Path.Wording(catalog.Relations, kind), name)
}

func (h *FunctionHost) rights() catalog.Rights { return h.Env.Catalog.RightsOf(h.Scope.User) }

// sequence resolves a sequence on which the user holds one of the privileges.
func (h *FunctionHost) sequence(text string, privileges ...catalog.Privilege) (*catalog.Sequence, error) {
	name, err := parser.For(h.Scope.Dialect).ParseName(text)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidName, "invalid name %q", text)
	}
	sequence, err := h.Scope.FindSequence(h.Env.Catalog, name, privileges)
	if err != nil {
		return nil, sqlerr.Unpositioned(err)
	}
	return sequence, nil
}

// FindSequence resolves a sequence on which the scope's user holds one of the privileges.
func (in *Scope) FindSequence(schema *catalog.Snapshot, name ast.Name, privileges []catalog.Privilege) (*catalog.Sequence, error) {
	rights := schema.RightsOf(in.User)
	o, err := schema.Lookup(in.Path, rights, catalog.Relations, in.Path.Wording(catalog.Relations, "sequence"), name)
	if err != nil {
		return nil, err
	}
	sequence, ok := o.(*catalog.Sequence)
	if !ok {
		return nil, sqlerr.New(sqlerr.WrongObjectType, "%q is not a sequence", o.Head().Name)
	}
	for _, privilege := range privileges {
		if rights.Allows(sequence, privilege, 0) {
			return sequence, nil
		}
	}
	return nil, catalog.Denied(sequence)
}

func (h *FunctionHost) NextValue(name string) (int64, error) {
	sequence, err := h.sequence(name, catalog.Usage, catalog.Update)
	if err != nil {
		return 0, err
	}
	return h.Draw(sequence)
}

func (h *FunctionHost) CurrentValue(name string) (int64, error) {
	sequence, err := h.sequence(name, catalog.Usage, catalog.Select)
	if err != nil {
		return 0, err
	}
	return h.State.Sequences.Current(sequence)
}

func (h *FunctionHost) SetValue(name string, n int64, called bool) error {
	sequence, err := h.sequence(name, catalog.Update)
	if err == nil {
		err = h.State.Control.CheckWritable("setval()")
	}
	if err != nil {
		return err
	}
	return h.State.Sequences.Set(h.Env.Context, sequence, n, called)
}

func (h *FunctionHost) LastValue() (int64, error) { return h.State.Sequences.Last() }

func (h *FunctionHost) SerialSequence(tableName, columnName string) (string, error) {
	o, err := h.relation(tableName, "table")
	if err != nil {
		return "", sqlerr.Unpositioned(err)
	}
	t, ok := o.(*catalog.Table)
	if !ok || t.ColumnNamed(columnName) == nil {
		return "", sqlerr.New(sqlerr.UndefinedColumn, "column %q does not exist in %s %q", columnName, o.Kind(), o.Head().Name)
	}
	schema, column := h.Env.Catalog, catalog.Dependency{Object: t.ID, Column: t.ColumnNamed(columnName).ID}
	for dependent := range schema.Dependents(t.ID) {
		if sequence, ok := dependent.(*catalog.Sequence); ok && sequence.OwnedBy == column {
			return ast.QuoteIdent(schema.NameOf(sequence.Parent)) + "." + ast.QuoteIdent(sequence.Name), nil
		}
	}
	return "", nil
}

func (h *FunctionHost) RelationName(text string) (string, error) {
	o, err := h.relation(text, "relation")
	switch {
	case sqlerr.Is(err, sqlerr.UndefinedTable):
		return "", nil
	case err != nil:
		return "", err
	}
	return render.Name(h.Env.Catalog, h.Scope.Path, o), nil
}

func advisoryKey(l function.AdvisoryLock) (lock.Key, lock.Mode) {
	key, mode := lock.Key{Class: lock.Advisory, A: uint64(l.Key)}, lock.Exclusive
	if l.Pair {
		key.Class = lock.AdvisoryPair
	}
	if l.Shared {
		mode = lock.Shared
	}
	return key, mode
}

func (h *FunctionHost) AdvisoryLock(ctx context.Context, l function.AdvisoryLock, wait bool) (bool, error) {
	key, mode := advisoryKey(l)
	tx, duration := h.Env.Tx, lock.Session
	if l.Transaction {
		duration = lock.Savepoint
	}
	if !wait {
		return tx.TryLock(key, mode, duration), nil
	}
	err := tx.Lock(ctx, key, mode, duration, tx.LockTimeout)
	return err == nil, err
}

func (h *FunctionHost) AdvisoryUnlock(l function.AdvisoryLock) bool {
	return h.Env.Tx.Unlock(advisoryKey(l))
}

func (h *FunctionHost) AdvisoryUnlockAll() { h.State.UnlockAdvisory() }

// UnlockAdvisory frees all the advisory locks that the connection holds beyond its transaction.
func (s *State) UnlockAdvisory() {
	s.Control.Tx.UnlockAll(lock.Advisory)
	s.Control.Tx.UnlockAll(lock.AdvisoryPair)
}

// Draw takes the next number of a sequence.
func (h *FunctionHost) Draw(sequence *catalog.Sequence) (int64, error) {
	s := h.State
	if h.Env.Tx.Options().ReadOnly && !s.Editor.IsTemporary(sequence) {
		return 0, s.Control.CheckWritable("nextval()")
	}
	return s.Sequences.Next(h.Env.Context, sequence)
}

func (h *FunctionHost) Procedures() []function.Routine { return h.State.Routines.Procedures() }

func (h *FunctionHost) Triggers() []function.Routine { return h.State.Routines.Triggers() }

func (h *FunctionHost) Channels() function.Channels { return h.State.Channels }
