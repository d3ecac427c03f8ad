package must

import (
	"os"
	"testing"
)

// BeInstalled skips the test if err says that a program is missing. Under CI, which installs every one, it fails the test.
func BeInstalled(t testing.TB, err error, remedy string) {
	t.Helper()
	switch {
	case err == nil:
	case os.Getenv("CI") == "true":
		t.Fatalf("%v: %s", err, remedy)
	default:
		t.Skipf("%v: %s", err, remedy)
	}
}
