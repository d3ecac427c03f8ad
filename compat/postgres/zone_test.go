//go:build unix

package postgres

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/internal/testing/answer"
)

// TestZoneAbbreviations reads every abbreviation that PostgreSQL has, in summer and winter of many years.
func TestZoneAbbreviations(t *testing.T) {
	t.Parallel()
	both := newPair(t)
	abbreviations, err := answer.Of(both.postgres, "SELECT abbrev FROM pg_timezone_abbrevs")
	must.Succeed(t, err)
	for _, row := range abbreviations {
		for year := 1963; year < 2030; year += 5 {
			local := fmt.Sprintf("%d-%02d-15 12:00", year, 1+year%2*6)
			if _, ok := both.compare(fmt.Sprintf("timestamptz '%s %s'", local, row[0])); !ok {
				t.Errorf("PostgreSQL does not read %s", row[0])
			}
			both.compare(fmt.Sprintf("timestamptz '%s' AT TIME ZONE '%s'", local, row[0]))
		}
	}
}
