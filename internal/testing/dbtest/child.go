package dbtest

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

const childVariable = "SOLIDGO_TEST_CHILD"

// Main runs a package's tests or, in a process that ChildCommand started, one of the children on its DSN.
func Main(m *testing.M, children map[string]func(dsn string) error) {
	child := children[os.Getenv(childVariable)]
	if child == nil {
		os.Exit(m.Run())
	}
	if err := child(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// ChildCommand runs one of the children given to Main as another process.
func ChildCommand(name, dsn string) *exec.Cmd {
	command := exec.Command(os.Args[0], dsn)
	command.Env = append(os.Environ(), childVariable+"="+name, "GORACE=atexit_sleep_ms=0")
	return command
}
