package databases

import (
	"context"
	"errors"
	"fmt"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	maxDatabases = 10_000
	maxNameBytes = 63
)

// reserve lists a new member under a name, and returns it locked.
func (s *Set) reserve(name string) (*member, error) {
	taken, _ := s.find(name)
	m := &member{name: name}
	m.mu.Lock()
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
		return nil, sqlerr.New(sqlerr.AdminShutdown, "the server has shut down")
	case taken != nil || s.others[name] != nil || ast.IsEmptyTemplate(name):
		return nil, sqlerr.New(sqlerr.DuplicateCatalog, "database %q already exists", name)
	case name == "" || len(name) > maxNameBytes:
		return nil, sqlerr.New(sqlerr.InvalidName, "the name of a database must have from 1 to %d bytes", maxNameBytes)
	case len(s.others) >= maxDatabases:
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "a server can have at most %d databases", maxDatabases)
	}
	s.serial++
	m.number, s.others[name] = s.serial, m
	return m, nil
}

// create carries out CREATE DATABASE.
func (s *Set) create(ctx context.Context, node *ast.CreateCatalog) error {
	var template *member
	if name := node.Template.Name; name != "" {
		if template, _ = s.find(name); template == nil {
			return sqlerr.New(sqlerr.InvalidCatalogName, "template database %q does not exist", name)
		}
	}
	m, err := s.reserve(node.Name.Name)
	if err != nil {
		if node.IfNotExists && sqlerr.Is(err, sqlerr.DuplicateCatalog) {
			return nil
		}
		return err
	}
	defer m.mu.Unlock()
	if err := s.requireNoFile(m); err != nil {
		return errors.Join(err, s.retire(m))
	}
	if err = s.fill(ctx, m, template); err == nil {
		err = s.christen(ctx, m, node.Owner.Name)
	}
	if err != nil {
		return errors.Join(err, s.destroy(m))
	}
	return nil
}

// fill gives a new member its database: a copy of a template's as last committed, or an empty one.
func (s *Set) fill(ctx context.Context, m, template *member) error {
	if s.folder != "" {
		if template != nil {
			if err := s.with(template, func(db *engine.Database) error { return db.Backup(ctx, s.pathOf(m.name)) }); err != nil {
				return err
			}
		}
		return s.openFile(m, template != nil)
	}
	var db *engine.Database
	var err error
	if template == nil {
		db, err = engine.Open(engine.Options{CacheBytes: s.handle.Options.CacheBytes})
	} else {
		err = s.with(template, func(original *engine.Database) (err error) {
			db, err = original.Fork()
			return err
		})
	}
	if err == nil {
		s.adopt(m, db)
	}
	return err
}

// christen names a member's default catalog after it. An owner, unless empty, also gets the schema public.
func (s *Set) christen(ctx context.Context, m *member, owner string) error {
	if err := s.copyRolesFor(m, s.adminOptions().User); err != nil {
		return err
	}
	schema, name := m.db.Schema(), ast.QuoteIdent(m.name)
	var text string
	if old := schema.NameOf(catalog.DefaultCatalog); old != m.name {
		text = fmt.Sprintf("ALTER DATABASE %s RENAME TO %s;", ast.QuoteIdent(old), name)
	}
	if owner != "" {
		text += fmt.Sprintf("ALTER DATABASE %s OWNER TO %s;", name, ast.QuoteIdent(owner))
		if public := schema.NameOf(catalog.PublicSchema); public != "" {
			text += fmt.Sprintf("ALTER SCHEMA %s OWNER TO %s;", ast.QuoteIdent(public), ast.QuoteIdent(owner))
		}
	}
	return run(ctx, m.db, s.adminOptions(), text)
}

// destroy retires a member and removes its file. The caller holds its lock.
func (s *Set) destroy(m *member) error {
	return errors.Join(s.shut(m), s.removeFile(m), s.retire(m))
}
