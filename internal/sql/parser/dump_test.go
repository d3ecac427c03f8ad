package parser

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// dump writes a tree on one line, without positions and zero fields. Operators
// are in prefix form; other nodes are Type{Field:value}.
func dump(node any) string {
	switch n := node.(type) {
	case ast.Ident:
		return n.Name
	case ast.Name:
		return n.String()
	case *ast.ColumnRef:
		return n.Name.String()
	case *ast.Literal:
		if n.Kind == ast.StringLiteral {
			return ast.QuoteString(n.Text)
		} else if n.Kind == ast.HexLiteral {
			return "0x" + n.Text
		}
		return n.Text
	case *ast.Param:
		if n.Name != "" {
			return ":" + n.Name
		}
		return fmt.Sprintf("$%d", n.Number)
	case *ast.Unary:
		return fmt.Sprintf("(%s %s)", n.Op, dump(n.X))
	case *ast.Binary:
		return fmt.Sprintf("(%s %s %s)", n.Op, dump(n.Left), dump(n.Right))
	case *ast.Logical:
		return fmt.Sprintf("(%s %s)", n.Op, dump(n.Args))
	case *ast.StoredExpr:
		return "«" + n.Text + "»"
	case ast.StoredQuery:
		return "«" + n.Text + "»"
	case ast.Embedded:
		return "«" + n.Text + "»"
	case *ast.TypeName:
		if n.Path == nil && n.Modifiers == nil && n.Fields == "" && !n.Array {
			return n.Name
		}
	case ast.SelectItem:
		if n.Alias.IsZero() {
			return dump(n.Expr)
		}
	case *ast.TableRef:
		if n.Alias.Name.IsZero() {
			return dump(n.Name)
		}
	}
	return dumpValue(reflect.ValueOf(node))
}

func dumpValue(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		return dumpValue(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, dump(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for field, value := range v.Fields() {
			switch {
			case field.Anonymous || value.IsZero():
			case value.Kind() == reflect.Bool:
				parts = append(parts, field.Name)
			default:
				parts = append(parts, field.Name+":"+dump(value.Interface()))
			}
		}
		return v.Type().Name() + "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(v.Interface())
}
