// Package event delivers events between the connections of one database. A post goes at
// once to the queue of everyone registered for it, whatever becomes of the poster's
// transaction. Nothing here is stored, and nothing runs in the background.
package event

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

const maxParams = 1000

// Create carries out CREATE EVENT.
func Create(d *ddl.Statement, node *ast.CreateEvent) error {
	return d.Edit(func() error {
		name := node.Name.Object()
		if findSystem(name.Key) != nil {
			return sqlerr.At(name.Offset(), sqlerr.ReservedName, "%q is the name of a system event", name.Name)
		}
		home, err := d.Place(node.Name, false)
		if err != nil || node.IfNotExists && d.Schema().Named(home.ID, catalog.Events, name) != nil {
			return err
		}
		e := new(catalog.Event)
		if e.Params, err = defineParams(d, node); err != nil {
			return err
		}
		if e.Header, err = d.Declare(catalog.Events, node.Name); err != nil {
			return err
		}
		return d.Put(e)
	})
}

func defineParams(d *ddl.Statement, node *ast.CreateEvent) (params []catalog.Column, err error) {
	if len(node.Params) > maxParams {
		return nil, sqlerr.At(node.Offset(), sqlerr.TooManyArguments, "an event can have at most %d parameters", maxParams)
	}
	for i, def := range node.Params {
		param := catalog.Column{ID: catalog.ColumnID(i + 1), Name: def.Name.Name, Field: i}
		if param.Type, err = d.ResolveType(def.Type, nil); err != nil {
			return nil, err
		}
		params = append(params, param)
	}
	return params, nil
}
