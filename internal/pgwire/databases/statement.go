package databases

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Run carries out the first statement of a script if it reaches beyond the session's own database, and reports whether it does.
func (l *Login) Run(ctx context.Context, script *engine.Script) (handled bool, err error) {
	s, node := l.set, script.First()
	if !s.Grows() || l.Failed() != nil {
		return false, nil
	}
	text := func() string {
		source, _, _ := parser.Cut(script.Text()[node.Offset():])
		return source.Text
	}
	switch node := node.(type) {
	case *ast.CreateCatalog:
		if node.Database {
			return true, l.manage("CREATE DATABASE", func() error { return s.create(ctx, node) })
		}
	case *ast.Drop:
		if node.Database && !l.namesCatalog(node.Names[0]) {
			return true, l.manage("DROP DATABASE", func() error { return l.drop(ctx, node) })
		}
	case *ast.Alter:
		if rename, ok := node.Actions[0].(*ast.Rename); ok && node.Kind == ast.ObjectCatalog {
			if m, _ := s.find(node.Name.Object().Name); m != nil && m != s.first {
				return true, l.manage("ALTER DATABASE RENAME", func() error { return l.rename(ctx, m, rename.To.Name) })
			}
		}
	}
	if l.member != s.first && l.concernsServerRoles(node) {
		return true, l.changeServerRoles(ctx, text())
	}
	if name := databaseNamedIn(node); name != nil && !l.namesCatalog(name) {
		if m, _ := s.find(name.Object().Name); m != nil && m != l.member {
			return true, l.forward(ctx, m, text())
		}
	}
	return false, nil
}

// databaseNamedIn returns the one database that a statement grants rights on, comments on or alters, or nil.
func databaseNamedIn(node ast.Statement) ast.Name {
	switch node := node.(type) {
	case *ast.Grant:
		if node.Kind == ast.ObjectCatalog && len(node.Objects) == 1 {
			return node.Objects[0]
		}
	case *ast.Comment:
		if node.Kind == ast.ObjectCatalog {
			return node.Name
		}
	case *ast.Alter:
		if node.Kind == ast.ObjectCatalog {
			return node.Name
		}
	}
	return nil
}

// namesCatalog reports whether a name is that of a catalog which CREATE CATALOG made in the session's database.
func (l *Login) namesCatalog(name ast.Name) bool {
	view, err := l.View()
	if err != nil {
		return false
	}
	found := view.Schema.Find(catalog.NoID, catalog.Catalogs, name.Object().Name)
	return found != nil && found.Head().ID != catalog.DefaultCatalog
}

// manage does work that only an administrator may ask for, and that no transaction can undo.
func (l *Login) manage(what string, work func() error) error {
	switch readOnly, _ := l.Setting("transaction_read_only"); {
	case l.InTransaction():
		return sqlerr.New(sqlerr.ActiveTransaction, "%s cannot run inside a transaction block", what)
	case readOnly == "on":
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot execute %s in a read-only transaction", what)
	case !l.IsAdmin():
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: %s needs an administrator of the whole server", what)
	}
	return work()
}

// forward runs a statement in another database, where it commits at once. Only a user of the whole server is anybody there.
func (l *Login) forward(ctx context.Context, m *member, text string) error {
	s := l.set
	user, ok := s.first.db.Schema().Get(l.Admin().Remote.ServerUser).(*catalog.Role)
	if !ok {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: %q is not a user of the whole server", l.localUser())
	}
	if l.Status().Transaction != engine.Idle {
		return sqlerr.New(sqlerr.ActiveTransaction, "a statement about another database cannot run inside a transaction block")
	}
	options := s.sessionOptions(user.Name)
	options.Dialect, options.Internal = l.Dialect(), true
	for _, name := range []string{"role", "default_transaction_read_only"} {
		text, _ := l.Setting(name)
		options.Settings = append(options.Settings, settings.Assignment{Name: name, Text: text})
	}
	if m != s.first {
		options.LockTimeout = lockPatience
	}
	return s.with(m, func(db *engine.Database) error {
		if err := s.copyRolesFor(m, user.Name); err != nil {
			return err
		}
		return run(ctx, db, options, text)
	})
}
