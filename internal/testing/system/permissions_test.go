//go:build unix

package system

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestFilesAreAsPrivateAsTheDatabase(t *testing.T) {
	for _, mode := range []fs.FileMode{0o600, 0o660} {
		for _, whileOpen := range []bool{false, true} {
			t.Chdir(t.TempDir())
			db := dbtest.Open(t, "app.db", firstRow)
			if !whileOpen {
				must.Succeed(t, db.Close())
				db = dbtest.Open(t, "app.db")
			}
			must.Succeed(t, os.Chmod("app.db", mode))
			if os.Getuid() == 0 {
				must.Succeed(t, os.Chown("app.db", 4711, 4712))
			}
			dbtest.Exec(t, db, "INSERT INTO t VALUES (2); ADMIN COMMAND 'backup -s a/b'; ADMIN COMMAND 'report report.txt'")
			must.Succeed(t, solidgo.Backup(t.Context(), db, "copy.db"))
			own, err := os.Stat("app.db")
			must.Succeed(t, err)
			for _, name := range []string{"app.db-wal0", "app.db-wal1", "copy.db", filepath.Join("a", "b", "app.db"), "report.txt"} {
				info, err := os.Stat(name)
				must.Succeed(t, err)
				if got, want := info.Sys().(*syscall.Stat_t), own.Sys().(*syscall.Stat_t); got.Mode != want.Mode || got.Uid != want.Uid || got.Gid != want.Gid {
					t.Errorf("%s is %v %d:%d beside a database that is %v", name, info.Mode(), got.Uid, got.Gid, mode)
				}
			}
		}
	}
}
