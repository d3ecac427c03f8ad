package released

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// A name added here would take precedence over the objects that users already have.
func TestListsAreFrozen(t *testing.T) {
	const want = "0977714f96d93cf4"
	digest := sha256.Sum256([]byte(reservedWords + typeWords + otherFunctions + scalarFunctions + systemTables))
	if got := fmt.Sprintf("%x", digest[:8]); got != want {
		t.Errorf("the lists have the digest %s, not %s; a new built-in needs no entry in them", got, want)
	}
}
