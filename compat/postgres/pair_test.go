//go:build unix

package postgres

import (
	"database/sql"
	"strings"
	"testing"
)

// pair evaluates expressions in both engines.
type pair struct {
	*testing.T
	solid, postgres *sql.DB
	zone            string
}

func newPair(t *testing.T) *pair {
	p := &pair{T: t, solid: open(t, "solidgo", ":memory:"), postgres: startPostgres(t)}
	p.solid.SetMaxOpenConns(1)
	p.postgres.SetMaxOpenConns(1)
	p.setZone("UTC")
	return p
}

func (p *pair) setZone(zone string) {
	p.zone = zone
	execAll(p.T, p.solid, "SET TIME ZONE '"+zone+"'")
	execAll(p.T, p.postgres, "SET TIME ZONE '"+zone+"'")
}

// compare requires PostgreSQL's answer wherever it has one, and returns that answer.
// SolidGo accepts more, but has no instants before the year 1 or after 9999.
func (p *pair) compare(expression string) (text string, ok bool) {
	p.Helper()
	var got, want sql.NullString
	query := "SELECT (" + expression + ")::text"
	if err := p.postgres.QueryRow(query).Scan(&want); err != nil {
		return "", false
	}
	isDate := strings.HasPrefix(expression, "to_date") || strings.HasPrefix(expression, "to_timestamp")
	if isDate && (strings.HasSuffix(want.String, " BC") || strings.HasPrefix(want.String, "0001-01-01") || strings.Index(want.String, "-") > len("9999")) {
		return "", false
	}
	if err := p.solid.QueryRow(query).Scan(&got); err != nil || got != want {
		p.Errorf("%s in %s = %q, %v; want %q", expression, p.zone, got.String, err, want.String)
	}
	return want.String, want.Valid
}
