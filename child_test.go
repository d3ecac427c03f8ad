package solidgo_test

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// children are the programs that tests run as another process, on a DSN.
var children = map[string]func(dsn string) error{
	"probe":    probeChild,
	"transfer": transferChild,
	"load":     loadChild,
	"read":     readChild,
}

const childVariable = "SOLIDGO_TEST_CHILD"

func TestMain(m *testing.M) {
	child := children[os.Getenv(childVariable)]
	if child == nil {
		os.Exit(m.Run())
	}
	if err := child(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func childCommand(name, dsn string) *exec.Cmd {
	command := exec.Command(os.Args[0], dsn)
	command.Env = append(os.Environ(), childVariable+"="+name, "GORACE=atexit_sleep_ms=0")
	return command
}
