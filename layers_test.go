package solidgo_test

import (
	"errors"
	"go/build"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/must"
)

const modulePath = "github.com/solidgo/solidgo"

// layers lists the packages from the bottom up. Each may import those before it, and a
// folder that is not listed belongs to the nearest one above it that is.
var layers = strings.Fields(`
	internal/must internal/spare internal/sqlerr internal/value
	internal/storage/vfs internal/storage/pager internal/storage/wal internal/storage/index internal/storage/heap
	internal/lock internal/txn internal/table
	internal/sql/ast internal/sql/parser
	internal/catalog internal/transaction internal/catalog/live internal/sequence internal/settings
	internal/query/function internal/query/plan internal/query/binder internal/query/hashtable internal/query/eval
	internal/query/stats internal/query/optimizer internal/query/explain internal/query/exec internal/query/write
	internal/query/standing
	internal/ddl internal/assertion internal/matview internal/auth internal/procedure
	internal/tablelock internal/event internal/job internal/sysview internal/integrity internal/admin
	internal/engine
	.
	internal/answer internal/querygen internal/simulation internal/sqltest internal/tpch
	gormsolid solidtest cmd examples`)

// engineLibraries are all that the root package needs outside the standard library.
var engineLibraries = []string{"github.com/cockroachdb/apd/v3", "github.com/google/uuid", "modernc.org/mathutil", "golang.org/x/sys/"}

func layerOf(folder string) int {
	for {
		if layer := slices.Index(layers, folder); layer >= 0 || !strings.Contains(folder, "/") {
			return layer
		}
		folder = path.Dir(folder)
	}
}

func TestImportsPointDown(t *testing.T) {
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
