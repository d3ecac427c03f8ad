package render

import (
	"reflect"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// mentions are the places where a text names tables and columns.
type mentions struct {
	tables  []*ast.TableRef
	writes  []write // whose tables are not among tables
	columns []columnMention
	// stars lists the bare stars of each SELECT that reads just one table. wildcards says that the text
	// reaches columns without naming them in some other way, such as t.* or NATURAL JOIN.
	stars     map[*ast.TableRef][]*ast.Star
	wildcards bool
	// mostGroupKeys is the length of the longest GROUP BY.
	mostGroupKeys int
	// shorthands gives the position of the keyword in each query of the form TABLE t, which takes no alias.
	shorthands map[*ast.TableRef]ast.Pos

	// These describe the walk in progress: the WITH queries in sight, and the number of enclosing queries.
	ctes  []string
	depth int
}

type columnMention struct {
	name   ast.Name
	nested bool // inside a query
}

// collect renames types, routines and sequences, and notes the mentions of tables and columns.
func (r *renderer) collect(root ast.Node) {
	r.mentions = mentions{stars: make(map[*ast.TableRef][]*ast.Star), shorthands: make(map[*ast.TableRef]ast.Pos)}
	r.walk(reflect.ValueOf(root))
}

func (r *renderer) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface:
		r.walk(v.Elem())
	case reflect.Pointer:
		if v.IsNil() {
			return
		}
		ctes, depth, writes, columns := len(r.ctes), r.depth, len(r.writes), len(r.columns)
		r.visit(v.Interface())
		isWrite := len(r.writes) > writes
		r.walk(v.Elem())
		if r.depth = depth; isWrite {
			r.writes[writes].mentions = r.columns[columns:]
		}
		if cte, ok := v.Interface().(*ast.CTE); ok {
			r.ctes = append(r.ctes, cte.Name.Key)
		} else if _, ok := v.Interface().(*ast.Query); ok {
			r.ctes = r.ctes[:ctes]
		}
	case reflect.Struct:
		for i := range v.NumField() {
			r.walk(v.Field(i))
		}
	case reflect.Slice:
		for i := range v.Len() {
			r.walk(v.Index(i))
		}
	}
}

func (r *renderer) visit(node any) {
	switch node := node.(type) {
	case *ast.Query:
		r.depth++
	case *ast.With:
		for _, cte := range node.CTEs {
			if node.Recursive {
				r.ctes = append(r.ctes, cte.Name.Key)
			}
		}
	case *ast.Select:
		r.noteStars(node)
		r.mostGroupKeys = max(r.mostGroupKeys, len(node.GroupBy))
	case *ast.Join:
		r.wildcards = r.wildcards || node.Natural
	case *ast.Pivot, *ast.Unpivot:
		r.wildcards = true
	case *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		r.writes = append(r.writes, writeOf(node))
	case *ast.TableRef:
		if slices.ContainsFunc(r.writes, func(w write) bool { return w.table == node }) {
			return
		}
		for _, cte := range r.ctes {
			if len(node.Name) == 1 && node.Name[0].Key == cte {
				return
			}
		}
		r.tables = append(r.tables, node)
	case *ast.TypeName:
		r.rename(catalog.Types, node.Path)
		r.qualifyType(node.Path)
	case *ast.Cast:
		if node.Type.Name == "regclass" {
			r.renameInString(node.X)
		}
	case *ast.FuncCall:
		r.renameFunction(node)
		if isSequenceCall(node.Name) && len(node.Args) == 1 {
			r.renameInString(node.Args[0])
		}
	case *ast.ColumnRef:
		if _, o := r.pinOf(catalog.Relations, node.Name.Qualifier()); isSequenceCall(node.Name) && o != nil && o.Kind() == "sequence" {
			r.rename(catalog.Relations, node.Name.Qualifier())
		} else {
			r.columns = append(r.columns, columnMention{node.Name, r.depth > 0})
		}
	}
}

func isSequenceCall(name ast.Name) bool {
	return name.Object().Key == "nextval" || name.Object().Key == "currval"
}

// renameInString renames the relation that a string names, for nextval, currval or a cast to regclass.
func (r *renderer) renameInString(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Cast:
		r.renameInString(e.X)
	case *ast.Literal:
		if name, err := parser.For(r.source.Dialect).ParseName(e.Text); err == nil {
			if text := r.newName(catalog.Relations, name); text != "" {
				r.replace(e, e, ast.QuoteString(text))
			}
		}
	}
}

func (r *renderer) noteStars(s *ast.Select) {
	var only *ast.TableRef
	if len(s.From) == 1 {
		only, _ = s.From[0].(*ast.TableRef)
	}
	if only != nil && strings.EqualFold(r.source.Text[s.Offset():r.end(s)], "table") {
		r.shorthands[only], r.wildcards = s.Pos, true
		return
	}
	for _, item := range s.Items {
		star, ok := item.Expr.(*ast.Star)
		switch {
		case !ok:
		case only != nil && star.Table == nil:
			r.stars[only] = append(r.stars[only], star)
		default:
			r.wildcards = true
		}
	}
}
