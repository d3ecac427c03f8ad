package continuous

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// WithoutValues returns the error of a continuous query as a user may see it. Unless that user can
// read all the scans, only its code is kept, as the rest may quote their rows. what says what failed.
func WithoutValues(err error, rights catalog.Rights, scans []*plan.Scan, what string) error {
	unreadable := func(scan *plan.Scan) bool {
		return !rights.Allows(scan.Table, catalog.Select, 0) || scan.Table.Query != nil && !rights.IsAdmin()
	}
	if !slices.ContainsFunc(scans, unreadable) {
		return err
	}
	return sqlerr.Hinted(sqlerr.New(sqlerr.From(err).Code, "%s", what), "an administrator is told the cause")
}
