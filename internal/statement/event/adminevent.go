package event

import (
	"context"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Command carries out ADMIN EVENT. For WAIT it returns a row of SystemParams, in which a
// user's event has its values as text. scope gives the connection's present Scope.
func (q *Queue) Command(ctx context.Context, text string, scope func() (Scope, error)) (row []value.Value, err error) {
	tokens := parser.NewScanner(text)
	verb := tokens.Next()
	rest := strings.TrimSpace(text[verb.End:])
	all := strings.EqualFold(rest, "all")
	switch {
	case verb.Text == "wait" && rest == "":
		return q.waitForAny(ctx, scope)
	case verb.Text != "register" && verb.Text != "unregister" || rest == "":
		return nil, sqlerr.New(sqlerr.SyntaxError, "ADMIN EVENT takes 'register EVENT, ...', 'unregister EVENT, ...' or 'wait'")
	case all && verb.Text == "register":
		q.Register(systemEvents()...)
		return nil, nil
	case all:
		q.UnregisterAll()
		return nil, nil
	}
	in, err := scope()
	if err != nil {
		return nil, err
	}
	events, err := in.FindListed(splitNames(rest))
	if verb.Text == "register" {
		q.Register(events...)
	} else {
		q.Unregister(events...)
	}
	return nil, err
}

// splitNames cuts a list at the commas that are not inside a quoted name.
func splitNames(list string) (names []string) {
	start, tokens := 0, parser.NewScanner(list)
	for token := tokens.Next(); token.Kind != parser.EOF; token = tokens.Next() {
		if token.Kind == parser.Symbol && token.Text == "," {
			names, start = append(names, list[start:token.Pos]), token.End
		}
	}
	return append(names, list[start:])
}

func (q *Queue) waitForAny(ctx context.Context, scope func() (Scope, error)) ([]value.Value, error) {
	post, _, err := q.Wait(ctx, func() ([]*catalog.Event, error) {
		in, err := scope()
		if err != nil {
			return nil, err
		}
		events := slices.DeleteFunc(q.collected(), func(e *catalog.Event) bool { return in.MayReceive(e) != nil })
		if len(events) == 0 {
			err := sqlerr.New(sqlerr.NotInPrerequisiteState, "the connection is registered for no event")
			return nil, sqlerr.Hinted(err, "run ADMIN EVENT 'register ...' first, on the same connection")
		}
		return events, nil
	})
	if err != nil || isSystem(post.Event) {
		return post.Values, err
	}
	literals := make([]string, len(post.Values))
	for i, v := range post.Values {
		literals[i] = value.Literal(v, post.Event.Params[i].Type)
	}
	return post.asSystemEvent(nil, strings.Join(literals, ", ")), nil
}
