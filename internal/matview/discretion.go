package matview

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// withoutValues keeps the code of an error in a view's upkeep, but not the values that
// it may quote, if the statement's user cannot read all that the view is made from.
func (v *view) withoutValues(err error) error {
	if err == nil {
		return nil
	}
	env, code := v.statement.Env(), sqlerr.From(err).Code
	rights := env.Catalog.RightsOf(env.Host.(write.Host).User())
	unreadable := func(scan *plan.Scan) bool {
		return !rights.Allows(scan.Table, catalog.Select, 0) || scan.Table.Query != nil && !rights.IsAdmin()
	}
	const dataException, constraintViolation = "22", "23"
	if !strings.HasPrefix(code, dataException) && !strings.HasPrefix(code, constraintViolation) || !slices.ContainsFunc(v.scans, unreadable) {
		return err
	}
	return sqlerr.Hinted(sqlerr.New(code, "cannot keep materialized view %q current", v.table.Name), "an administrator is told the cause")
}
