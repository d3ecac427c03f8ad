package job

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// Key returns what makes two jobs identical: the text, the user, the search path, and the
// values of the placeholders and variables in the text. args are those that env numbers.
func Key(env *binder.Env, body ast.Embedded, args []value.Value) string {
	key := fmt.Appendf(nil, "%d %d %q %q", env.User, env.Path.Catalog, env.Path.Schemas, body.Text)
	for _, param := range body.Params {
		if i, _ := env.Argument(param); i >= 0 {
			key = value.AppendValue(key, args[i])
		}
	}
	if env.Variable == nil {
		return string(key)
	}
	// The statement is not bound until it runs, so any word that names a variable counts.
	variable := func(name ...ast.Ident) {
		if i, _, found := env.Variable(name); found {
			key = value.AppendValue(key, args[i])
		}
	}
	var twoBack, oneBack parser.Token
	for tokens := parser.NewScanner(body.Text); ; {
		token := tokens.Next()
		if token.Kind == parser.EOF {
			return string(key)
		}
		name := ast.NewIdent(0, strings.TrimLeft(token.Text, ":@"))
		if variable(name); oneBack.Text == "." {
			variable(ast.NewIdent(0, strings.TrimLeft(twoBack.Text, ":@")), name)
		}
		twoBack, oneBack = oneBack, token
	}
}
