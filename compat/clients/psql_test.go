//go:build unix

package clients

import "testing"

func TestPsqlDescribes(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		db.loadShop(t)
		return db.psql(t, "", "--echo-all", "--no-align", "--file=describe.psql")
	})
}

func TestPsqlCopies(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		db.loadShop(t)
		return db.psql(t, "", "--echo-all", "--set=folder="+t.TempDir(), "--file=copy.psql")
	})
}

func TestPsqlRunsASession(t *testing.T) {
	agree(t, func(t *testing.T, db database) string { return db.psql(t, "", "--echo-all", "--file=session.psql") })
}
