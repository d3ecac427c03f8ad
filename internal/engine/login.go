package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func logIn(schema *catalog.Snapshot, name, password string) (*catalog.Role, error) {
	administrator := schema.Get(catalog.Administrator).(*catalog.Role)
	if password != "" || name != "" && schema.Find(catalog.NoID, catalog.Roles, name) != catalog.Object(administrator) {
		return nil, sqlerr.New(sqlerr.InvalidPassword, "password authentication failed for user %q", name)
	}
	return administrator, nil
}
