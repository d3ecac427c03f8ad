package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var checkOptions = [...]catalog.CheckOption{
	ast.CheckNone: catalog.NoCheckOption, ast.CheckLocal: catalog.LocalCheckOption, ast.CheckCascaded: catalog.CascadedCheckOption,
}

// defineView binds the query of a view, which is yet to get its header.
func (s *Statement) defineView(node *ast.CreateView) (_ *catalog.View, err error) {
	v := &catalog.View{CheckOption: checkOptions[node.Check]}
	if v.Query, v.Columns, err = binder.DefineView(s.Env(), &node.Query, node.Columns); err != nil {
		return nil, err
	}
	if v.Options, err = changedOptions(nil, node.Options, false, viewOptions); err != nil {
		return nil, err
	}
	if len(v.Columns) > maxColumns {
		return nil, sqlerr.At(node.Offset(), sqlerr.TooManyColumns, "views can have at most %d columns", maxColumns)
	}
	return v, nil
}

// createView makes a plain view. Package matview makes materialized ones.
func (s *Statement) createView(node *ast.CreateView) error {
	v, err := s.defineView(node)
	if err != nil {
		return err
	}
	// A view of a temporary table is temporary itself.
	temporary := node.Temporary || s.temporaryAmong(v) != nil
	if node.OrReplace {
		schema, err := s.placeRelation(node.Name, temporary)
		if err != nil {
			return err
		}
		if old := s.Schema().Named(schema.ID, catalog.Relations, node.Name.Object()); old != nil {
			return s.replaceView(old, v, node)
		}
	}
	if v.Header, _, err = s.declareRelation(node.Name, temporary, node.IfNotExists); err != nil || v.ID == catalog.NoID {
		return err
	}
	return s.putView(v)
}

func (s *Statement) putView(v *catalog.View) error {
	if err := s.Put(v); err != nil || v.CheckOption == catalog.NoCheckOption {
		return err
	}
	if _, reason := binder.CheckUpdatable(s.storedEnv(), v); reason != nil {
		err := sqlerr.New(sqlerr.FeatureNotSupported, "WITH CHECK OPTION is supported only on updatable views")
		err.Detail = sqlerr.From(reason).Detail
		return err
	}
	return nil
}

// replaceView carries out CREATE OR REPLACE VIEW. The new query must keep the old view's columns,
// so that what reads them goes on working.
func (s *Statement) replaceView(o catalog.Object, v *catalog.View, node *ast.CreateView) error {
	old, ok := o.(*catalog.View)
	if !ok {
		return wrongKind(o, ast.ObjectView, node.Name)
	}
	if err := s.RequireOwner(old); err != nil {
		return err
	}
	if err := s.Editor.Lock(s.Context, old.ID); err != nil {
		return err
	}
	if len(v.Columns) < len(old.Columns) {
		return sqlerr.At(node.Offset(), sqlerr.InvalidTableDefinition, "cannot drop columns from view %q", old.Name)
	}
	for i, was := range old.Columns {
		switch c := &v.Columns[i]; {
		case !s.ident(0, c.Name).Means(was.Name):
			err := sqlerr.At(node.Offset(), sqlerr.InvalidTableDefinition, "cannot change name of view column %q to %q", was.Name, c.Name)
			return sqlerr.Hinted(err, "use ALTER VIEW ... RENAME COLUMN")
		case !c.Type.Equal(was.Type):
			return sqlerr.At(node.Offset(), sqlerr.InvalidTableDefinition, "cannot change data type of view column %q from %s to %s", was.Name, was.Type, c.Type)
		default:
			c.Comment = was.Comment
		}
	}
	v.Header = old.Header
	return s.putNewQuery(v, node)
}

// putNewQuery saves a view whose query has changed, if what reads the view may read that query.
func (s *Statement) putNewQuery(v *catalog.View, node *ast.CreateView) error {
	v.Dialect = s.Scope.Dialect
	if circular, err := s.reads(&v.Query, v.ID, make(map[catalog.ID]bool)); err != nil {
		return err
	} else if circular {
		return sqlerr.At(node.Offset(), sqlerr.InvalidObjectDefinition, "view %q would read itself", v.Name)
	}
	for _, watcher := range s.watchers(v.ID) {
		// It will read through the new query.
		err := s.Schema().MayMaterialize(v.Owner, &v.Query)
		if catalog.QueryOf(watcher) == nil {
			err = s.Schema().MayConstrain(v.Owner, catalog.NoID, &v.Query)
		}
		if err == nil {
			err = s.holdRoles(v.Owner)
		}
		if err != nil {
			return err
		}
		if err := s.StopWritersOf(slices.Concat([]catalog.Dependency{whole(watcher)}, watcher.Dependencies(), v.Dependencies())); err != nil {
			return err
		}
	}
	return s.putView(v)
}

// reads reports whether a query reads an object, directly or through views, and holds those views as they are.
func (s *Statement) reads(query *catalog.Source, id catalog.ID, seen map[catalog.ID]bool) (bool, error) {
	for _, d := range query.Dependencies() {
		if d.Object == id {
			return true, nil
		}
		if seen[d.Object] {
			continue
		}
		seen[d.Object] = true
		if err := s.Editor.Hold(s.Context, d.Object); err != nil {
			return false, err
		}
		if found, err := s.reads(catalog.QueryOf(s.Schema().Get(d.Object)), id, seen); found || err != nil {
			return found, err
		}
	}
	return false, nil
}
