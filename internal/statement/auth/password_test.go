package auth

import (
	"encoding/base64"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
)

// madeByPostgres is what PostgreSQL 15 stored for the password "Tide table".
const madeByPostgres = "SCRAM-SHA-256$4096:ChgQwA4DO+CzSvCfjuj+/A==$au/PTCejSC5FIvDGOv3c/bIYY8Wcz/acIBTx7kEIYEc=:O7rHoy55iN9Xr9x/pMcRiE1a6xb2qLhanR4OeYLmfCs="

func TestVerifierIsPostgresqls(t *testing.T) {
	theirs, ok := ParseVerifier(madeByPostgres)
	if !ok {
		t.Fatal("the verifier does not parse")
	}
	ours, err := derive("Tide table", theirs.Salt, theirs.Iterations)
	if err != nil || ours.String() != madeByPostgres {
		t.Errorf("derived %v, %v", ours, err)
	}
	if kept, err := VerifierFor(madeByPostgres, Iterations); kept != madeByPostgres || err != nil {
		t.Errorf("stored %q, %v", kept, err)
	}
	for _, wrong := range []string{"", "tide table", "Tide table\x00", madeByPostgres, base64.StdEncoding.EncodeToString(theirs.StoredKey)} {
		if matches(madeByPostgres, wrong) {
			t.Errorf("%q matches", wrong)
		}
	}
}

func TestVerifiersAreSalted(t *testing.T) {
	a, _ := VerifierFor("same", Iterations)
	b, _ := VerifierFor("same", Iterations)
	if a == b || !matches(a, "same") || !matches(b, "same") {
		t.Errorf("got %q and %q", a, b)
	}
}

func TestPasswordMatchesWhetherOrNotItWasNormalized(t *testing.T) {
	const typed, normal = "ti\u00adde\u00a0\u2168", "tide IX"
	stored, _ := VerifierFor(typed, 1)
	if !matches(stored, typed) || !matches(stored, normal) {
		t.Error("a new verifier is not that of the normal form")
	}
	if raw, _ := derive(typed, []byte("salt"), 1); !matches(raw.String(), typed) {
		t.Error("a verifier of the password as it was typed no longer matches")
	}
}

func schemaWithUser() *catalog.Snapshot {
	return catalog.Initial.Put(&catalog.Role{Header: catalog.Header{ID: catalog.FirstUserObjectID, Name: "ida"}, User: true, Verifier: madeByPostgres})
}

func TestRefusalsReadAlike(t *testing.T) {
	var logins Logins
	_, wrong := logins.LogIn(schemaWithUser(), "ida", "guess")
	_, unknown := logins.LogIn(catalog.Initial, "ida", "guess")
	if wrong == nil || unknown == nil || wrong.Error() != unknown.Error() {
		t.Errorf("a wrong password gives %v, an unknown user %v", wrong, unknown)
	}
}

func BenchmarkLogIn(b *testing.B) {
	for _, c := range []struct{ name, user, password string }{
		{"repeated", "ida", "Tide table"}, {"wrong", "ida", "guess"}, {"unknown", "jon", "guess"},
	} {
		b.Run(c.name, func(b *testing.B) {
			logins, schema := new(Logins), schemaWithUser()
			for b.Loop() {
				if _, err := logins.LogIn(schema, c.user, c.password); (err == nil) != (c.name == "repeated") {
					b.Fatal(err)
				}
			}
		})
	}
}
