//go:build unix

package clients

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo/compat/internal/pgserver"
)

// patience ends a client that hangs, before the whole package times out and leaves PostgreSQL running.
const patience = 2 * time.Minute

// run runs a program in testdata, which must succeed, and returns what it printed on both streams.
// The program finds the database in libpq's variables, and inherits none of the user's.
func (db database) run(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Stdin = "testdata", strings.NewReader(input)
	command.Env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "LC_ALL=C.UTF-8", "TZ=UTC",
		"PGHOST=127.0.0.1", "PGPORT=" + strconv.Itoa(db.server.port), "PGDATABASE=" + db.name, "PGUSER=dba", "PGPASSWORD=" + pgserver.Password,
	}
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s on %s: %v\n%s", filepath.Base(program), db.server.name, err, output[max(0, len(output)-4000):])
	}
	return string(output)
}

// tool runs one of PostgreSQL's programs.
func (db database) tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	return db.run(t, "", filepath.Join(pgserver.Programs(t), name), args...)
}

// psql runs a script, which ends at its first error unless it says otherwise.
func (db database) psql(t *testing.T, script string, args ...string) string {
	t.Helper()
	return db.run(t, script, filepath.Join(pgserver.Programs(t), "psql"), append([]string{"--no-psqlrc", "--set=ON_ERROR_STOP=1"}, args...)...)
}

// loadShop makes the schema and the rows that most tests read.
func (db database) loadShop(t *testing.T) {
	t.Helper()
	db.psql(t, "", "--file=shop.sql")
}
