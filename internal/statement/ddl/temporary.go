package ddl

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// temporarySchema returns the connection's schema of temporary objects. It keeps
// its id when its creation is rolled back, so the search path needs no undoing.
func (s *Statement) temporarySchema() (schema *catalog.Schema, err error) {
	if *s.Temporary == catalog.NoID {
		if *s.Temporary, err = s.Editor.NewID(); err != nil {
			return nil, err
		}
	}
	s.Scope.Path.Temporary = *s.Temporary
	if schema, ok := s.Schema().Get(*s.Temporary).(*catalog.Schema); ok {
		return schema, nil
	}
	schema = &catalog.Schema{Header: catalog.Header{ID: *s.Temporary, Name: catalog.TemporarySchemaName, Owner: s.Login}, Temporary: true}
	return schema, s.Put(schema)
}

// PlaceRoutine is Place for a function or procedure. A bare name does not find a temporary routine, so
// only the dialect that keeps to PostgreSQL's search path makes one because that begins with pg_temp.
func (s *Statement) PlaceRoutine(name ast.Name) (*catalog.Schema, error) {
	if s.Follows(dialect.StrictSearchPath) {
		return s.placeRelation(name, false)
	}
	return s.Place(name, false)
}

// temporaryAmong returns a temporary object that o depends on, or nil.
func (s *Statement) temporaryAmong(o catalog.Object) catalog.Object {
	if *s.Temporary == catalog.NoID {
		return nil
	}
	for _, d := range o.Dependencies() {
		if used := s.Schema().Get(d.Object); s.Editor.IsTemporary(used) {
			return used
		}
	}
	return nil
}

// DropTemporary drops all the connection's temporary objects.
func (s *Statement) DropTemporary() error {
	return s.Editor.Edit(func() error {
		if schema := s.Schema().Get(*s.Temporary); schema != nil {
			return s.DropObjects([]catalog.Object{schema}, true)
		}
		return nil
	})
}

// dropOnCommit arranges for a temporary table to end with its transaction.
func (s *Statement) dropOnCommit(id catalog.ID) {
	later := *s
	s.Control.AtEnd(func(ctx context.Context) error {
		later.Context = ctx
		return later.Editor.Edit(func() error {
			if t := later.Schema().Get(id); t != nil {
				return later.DropObjects([]catalog.Object{t}, true)
			}
			return nil
		})
	})
}
