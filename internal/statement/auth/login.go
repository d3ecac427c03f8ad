package auth

import (
	"crypto/hmac"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Logins checks the credentials of one database's connections. The zero value is ready.
type Logins struct {
	// proofs holds, for a user's id, its last good password signed with its verifier. A pool's
	// later logins cost one HMAC, and a new verifier voids the entry. A wrong password pays in full.
	proofs sync.Map
}

// LogIn returns the user whom the credentials prove. Every refusal of a name reads the same.
func (l *Logins) LogIn(schema *catalog.Snapshot, name, password string) (*catalog.Role, error) {
	administrator := schema.Get(catalog.Administrator).(*catalog.Role)
	user, _ := schema.Find(catalog.NoID, catalog.Roles, name).(*catalog.Role)
	if administrator.Verifier == "" && password == "" && (name == "" || user == administrator) {
		return administrator, nil
	}
	if name == "" {
		return nil, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidPassword, "password authentication failed: no user was given"), "set the options user and password")
	}
	if user == nil || !user.User {
		user = &catalog.Role{}
	}
	proof := sign([]byte(user.Verifier), password)
	if last, seen := l.proofs.Load(user.ID); seen && hmac.Equal(last.([]byte), proof) {
		return user, nil
	}
	if !matches(user.Verifier, password) {
		return nil, sqlerr.New(sqlerr.InvalidPassword, "password authentication failed for user %q", name)
	}
	l.proofs.Store(user.ID, proof)
	return user, nil
}
