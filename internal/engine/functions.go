package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// functionHost is an execution as built-in functions see it.
type functionHost execution

func (h *functionHost) Identity() function.Identity {
	s, schema := h.session, h.env.Catalog
	principal := func(user catalog.ID, path catalog.Path) function.Principal {
		return function.Principal{UserID: int64(user), User: schema.NameOf(user), Catalog: schema.NameOf(path.Catalog), Schema: path.CurrentSchema()}
	}
	return function.Identity{
		ConnectionID: int64(h.env.Tx.ID()),
		Current:      principal(h.scope.user, h.scope.path),
		Login:        principal(s.settings.Login, s.loginPath),
		Role:         schema.NameOf(s.settings.Role),
	}
}

func (h *functionHost) Status() function.Status { return h.status }

func (h *functionHost) Setting(name string) (string, bool) {
	// Parallel workers may ask, and some settings read the editor, which is not theirs to share.
	h.session.settingsMu.Lock()
	defer h.session.settingsMu.Unlock()
	text, err := h.session.settings.Get(name)
	return text, err == nil
}

func (h *functionHost) SetSetting(name, text string, local bool) error {
	if err := h.session.maySet(h.scope.user, name); err != nil {
		return err
	}
	scope := settings.Session
	if local {
		scope = settings.Local
	}
	return h.session.settings.Set(name, text, scope)
}

// relation resolves a table or sequence that a function is given as text.
func (h *functionHost) relation(text, kind string) (catalog.Object, error) {
	name, err := parser.ParseName(text)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidName, "invalid name %q", text)
	}
	return h.env.Catalog.Lookup(h.scope.path, h.rights(), catalog.Relations, kind, name)
}

func (h *functionHost) rights() catalog.Rights { return h.env.Catalog.RightsOf(h.scope.user) }

// sequence resolves a sequence on which the user holds one of the privileges.
func (h *functionHost) sequence(text string, privileges ...catalog.Privilege) (*catalog.Sequence, error) {
	name, err := parser.ParseName(text)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidName, "invalid name %q", text)
	}
	sequence, err := findSequence(h.env.Catalog, h.scope, name, privileges)
	if err != nil {
		return nil, sqlerr.Unpositioned(err)
	}
	return sequence, nil
}

func findSequence(schema *catalog.Snapshot, in scope, name ast.Name, privileges []catalog.Privilege) (*catalog.Sequence, error) {
	rights := schema.RightsOf(in.user)
	o, err := schema.Lookup(in.path, rights, catalog.Relations, "sequence", name)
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

func (h *functionHost) NextValue(name string) (int64, error) {
	sequence, err := h.sequence(name, catalog.Usage, catalog.Update)
	if err != nil {
		return 0, err
	}
	return (*execution)(h).NextValue(sequence, false)
}

func (h *functionHost) CurrentValue(name string) (int64, error) {
	sequence, err := h.sequence(name, catalog.Usage, catalog.Select)
	if err != nil {
		return 0, err
	}
	return h.session.sequences.Current(sequence)
}

func (h *functionHost) SetValue(name string, n int64, called bool) error {
	sequence, err := h.sequence(name, catalog.Update)
	if err == nil {
		err = h.session.control.CheckWritable("setval()")
	}
	if err != nil {
		return err
	}
	return h.session.sequences.Set(h.env.Context, sequence, n, called)
}

func (h *functionHost) LastValue() (int64, error) { return h.session.sequences.Last() }

func (h *functionHost) SerialSequence(tableName, columnName string) (string, error) {
	o, err := h.relation(tableName, "table")
	if err != nil {
		return "", sqlerr.Unpositioned(err)
	}
	t, ok := o.(*catalog.Table)
	if !ok || t.ColumnNamed(columnName) == nil {
		return "", sqlerr.New(sqlerr.UndefinedColumn, "column %q does not exist in %s %q", columnName, o.Kind(), o.Head().Name)
	}
	schema, column := h.env.Catalog, catalog.Dependency{Object: t.ID, Column: t.ColumnNamed(columnName).ID}
	for dependent := range schema.Dependents(t.ID) {
		if sequence, ok := dependent.(*catalog.Sequence); ok && sequence.OwnedBy == column {
			return ast.QuoteIdent(schema.NameOf(sequence.Parent)) + "." + ast.QuoteIdent(sequence.Name), nil
		}
	}
	return "", nil
}

func (h *functionHost) RelationName(text string) (string, error) {
	o, err := h.relation(text, "relation")
	switch {
	case sqlerr.Is(err, sqlerr.UndefinedTable):
		return "", nil
	case err != nil:
		return "", err
	}
	return render.Name(h.env.Catalog, h.scope.path, o), nil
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

func (h *functionHost) AdvisoryLock(ctx context.Context, l function.AdvisoryLock, wait bool) (bool, error) {
	key, mode := advisoryKey(l)
	tx, duration := h.env.Tx, lock.Session
	if l.Transaction {
		duration = lock.Savepoint
	}
	if !wait {
		return tx.TryLock(key, mode, duration), nil
	}
	err := tx.Lock(ctx, key, mode, duration, tx.LockTimeout)
	return err == nil, err
}

func (h *functionHost) AdvisoryUnlock(l function.AdvisoryLock) bool {
	return h.env.Tx.Unlock(advisoryKey(l))
}

func (h *functionHost) AdvisoryUnlockAll() { h.session.unlockAdvisory() }

func (s *Session) unlockAdvisory() {
	s.control.Tx.UnlockAll(lock.Advisory)
	s.control.Tx.UnlockAll(lock.AdvisoryPair)
}
