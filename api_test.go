package solidgo_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// TestPublicAPI holds the exported names, with their types, and the options of a data source to a checked-in list.
func TestPublicAPI(t *testing.T) {
	const list = "testdata/api.txt"
	text, err := os.ReadFile(list)
	must.Succeed(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\r' || r == '\n' })

	var api []string
	for option := range solidgo.DSNOptions {
		api = append(api, "dsn "+option)
	}
	for _, folder := range []string{".", "gormsolid", "solidtest", "solidserver", "solidserver/servertest"} {
		api = append(api, exportsOf(compiled(t, folder))...)
	}
	slices.Sort(api)
	for _, line := range promised {
		if !slices.Contains(api, line) {
			t.Errorf("programs may rely on this, and it has changed or gone:\n%s", line)
		}
	}
	for _, line := range api {
		if strings.Contains(line, "/internal/") {
			t.Errorf("users cannot name a type of this:\n%s", line)
		} else if !slices.Contains(promised, line) {
			t.Errorf("if this is to be supported for good, add it to %s:\n%s", list, line)
		}
	}
}

// compiled returns the package in a folder as the compiler has described it, which leaves out its tests.
func compiled(t *testing.T, folder string) *types.Package {
	_, err := os.ReadDir(folder) // go test then runs this again when a file there changes
	must.Succeed(t, err)
	p, err := importer.ForCompiler(token.NewFileSet(), "gc", func(importPath string) (io.ReadCloser, error) {
		file, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", importPath).Output()
		if err != nil {
			return nil, fmt.Errorf("go list -export %s: %w", importPath, err)
		}
		return os.Open(strings.TrimSpace(string(file)))
	}).Import(path.Join("github.com/solidgo/solidgo", folder))
	must.Succeed(t, err)
	return p
}

// exportsOf gives a line for each exported name, field and method.
func exportsOf(p *types.Package) (lines []string) {
	add := func(format string, args ...any) { lines = append(lines, p.Name()+" "+fmt.Sprintf(format, args...)) }
	for _, name := range p.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch o := p.Scope().Lookup(name).(type) {
		case *types.Const:
			add("const %s %s = %s", name, spellType(o.Type()), o.Val())
		case *types.Var:
			add("var %s %s", name, spellType(o.Type()))
		case *types.Func:
			add("func %s%s", name, spellSignature(o.Signature()))
		case *types.TypeName:
			if fields, isStruct := o.Type().Underlying().(*types.Struct); isStruct {
				add("type %s struct", name)
				for field := range fields.Fields() {
					if field.Exported() {
						add("field %s.%s %s", name, field.Name(), spellType(field.Type()))
					}
				}
			} else {
				add("type %s %s", name, spellType(o.Type().Underlying()))
			}
			for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
				if f := method.Obj().(*types.Func); f.Exported() {
					receiver := name
					if _, isPointer := f.Signature().Recv().Type().(*types.Pointer); isPointer {
						receiver = "*" + name
					}
					add("method (%s) %s%s", receiver, f.Name(), spellSignature(f.Signature()))
				}
			}
		}
	}
	return lines
}

func spellType(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if strings.Contains(p.Path(), "/internal/") {
			return p.Path()
		}
		return p.Name()
	})
}

// spellSignature leaves out the names of parameters, which may change.
func spellSignature(s *types.Signature) string {
	var typeParams, params, results []string
	for p := range s.TypeParams().TypeParams() {
		typeParams = append(typeParams, p.String()+" "+spellType(p.Constraint()))
	}
	for p := range s.Params().Variables() {
		params = append(params, spellType(p.Type()))
	}
	if last := len(params) - 1; s.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	for r := range s.Results().Variables() {
		results = append(results, spellType(r.Type()))
	}
	text := fmt.Sprintf("[%s](%s) (%s)", strings.Join(typeParams, ", "), strings.Join(params, ", "), strings.Join(results, ", "))
	return strings.TrimSuffix(strings.TrimPrefix(text, "[]"), " ()")
}
