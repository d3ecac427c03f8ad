package binder

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// require is the one place where privileges are checked: it fails unless the rights
// hold one of the privileges on that column of the object, or with 0 on all of it.
func (b *binder) require(rights *catalog.Rights, object catalog.Object, column catalog.ColumnID, at int, anyOf ...catalog.Privilege) {
	for _, privilege := range anyOf {
		if rights.Allows(object, privilege, column) {
			return
		}
	}
	name := object.Head().Name
	err := sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied for %s %q", object.Kind(), name)
	err.Detail = fmt.Sprintf("the %s privilege is needed", anyOf[0])
	columns := catalog.ColumnsOf(object)
	if columns != nil {
		err.Table = name
	}
	if i := slices.IndexFunc(columns, func(c catalog.Column) bool { return c.ID == column }); i >= 0 {
		err.ColumnName = columns[i].Name
		err.Detail += fmt.Sprintf(" on column %q", err.ColumnName)
	}
	b.raise(at, err)
}

// requireOn is require for the table or view behind a relation, if there is one.
func (b *binder) requireOn(rel *relation, privilege catalog.Privilege, column catalog.ColumnID, at int) {
	if rel.requiredRights != nil {
		b.require(rel.requiredRights, rel.object, column, at, privilege)
	}
}
