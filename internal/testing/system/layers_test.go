package system

import (
	"errors"
	"go/build"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

const modulePath = "github.com/solidgo/solidgo"

// layers lists the packages from the bottom up. Each may import those before it, and a
// folder that is not listed belongs to the nearest one above it that is.
var layers = strings.Fields(`
	internal/testing/must internal/sqlerr internal/value
	internal/storage/vfs internal/storage/spill internal/storage/pager internal/storage/wal internal/storage/index internal/storage/heap
	internal/store/lock internal/store/mvcc internal/store/table
	internal/sql/dialect internal/sql/freelist internal/sql/released internal/sql/ast internal/sql/parser
	internal/catalog internal/catalog/live internal/value/codec internal/catalog/render internal/catalog/ddltext internal/catalog/systable
	internal/query/function internal/query/plan internal/query/binder internal/query/canonical internal/query/hashtable internal/query/eval
	internal/query/stats internal/query/optimizer internal/query/explain internal/query/exec internal/query/write
	internal/query/continuous
	internal/session/notice internal/session/transaction internal/session/sequence internal/session/settings internal/session
	internal/statement internal/statement/ddl internal/statement/assertion internal/statement/matview internal/statement/upkeep
	internal/statement/auth internal/statement/configure internal/statement/vacuum internal/statement/locktable
 internal/statement/event internal/statement/job internal/statement/routine
	internal/statement/bulk internal/statement/prepared internal/statement/cursor internal/statement/notify
	internal/statement/integrity internal/statement/admin
	internal/engine
	.
	internal/pgwire solidserver
	internal/testing
	gormsolid solidtest cmd examples`)

// engineLibraries are all that the root package needs outside the standard library.
var engineLibraries = []string{"github.com/cockroachdb/apd/v3", "github.com/google/uuid", "modernc.org/mathutil", "golang.org/x/sys/", "github.com/xdg-go/stringprep"}

func layerOf(folder string) int {
	for {
		if layer := slices.Index(layers, folder); layer >= 0 || !strings.Contains(folder, "/") {
			return layer
		}
		folder = path.Dir(folder)
	}
}

func TestImportsPointDown(t *testing.T) {
	t.Chdir(root)
	must.Succeed(t, filepath.WalkDir(".", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if slices.Contains([]string{".git", "testdata", "benchmarks", "compat"}, entry.Name()) {
			return fs.SkipDir
		}
		p, err := build.ImportDir(folder, 0)
		if none := new(build.NoGoError); errors.As(err, &none) || err == nil && len(p.GoFiles) == 0 {
			return nil
		}
		folder = filepath.ToSlash(folder)
		layer := layerOf(folder)
		if layer < 0 {
			t.Errorf("%s has no place among the layers", folder)
			return err
		}
		if p.Doc == "" {
			t.Errorf("%s has no comment that states its job", folder)
		}
		for _, imported := range p.Imports {
			host, _, _ := strings.Cut(imported, "/")
			rest, ours := strings.CutPrefix(imported, modulePath)
			allowed := func(library string) bool { return strings.HasPrefix(imported, library) }
			switch {
			case ours && layerOf(path.Clean("."+rest)) > layer:
				t.Errorf("%s imports %s, which is above it", folder, imported)
			case !ours && strings.Contains(host, ".") && layer <= layerOf(".") && !slices.ContainsFunc(engineLibraries, allowed):
				t.Errorf("%s imports %s, which every user would then need", folder, imported)
			}
		}
		return err
	}))
}
