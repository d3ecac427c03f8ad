package admin

import (
	"fmt"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/value"
)

// Run carries out ADMIN COMMAND, CHECKPOINT or SET SQL INFO, none of which needs a transaction.
func (c *Connection) Run(r statement.Request, node ast.Statement) error {
	in, err := event.ScopeOf(r.Session())
	if err != nil {
		return err
	}
	switch node := node.(type) {
	case *ast.Checkpoint:
		return c.Checkpoint(r.Context(), in.Schema.RightsOf(in.User))
	case *ast.SetSQLInfo:
		return c.SetInfo(node, in.Schema.RightsOf(in.User))
	}
	lines, err := c.Command(r.Context(), in, node.(*ast.AdminCommand).Text)
	if err != nil {
		return err
	}
	rows := make([][]value.Value, len(lines))
	for i, line := range lines {
		rows[i] = []value.Value{value.NewInt(int64(line.RC)), value.NewText(line.Text)}
	}
	r.SetRows(Columns(), rows)
	return nil
}

// Columns describes the result of ADMIN COMMAND.
func Columns() []plan.Column {
	return []plan.Column{{Name: "rc", Type: value.TypeOf(value.Int)}, {Name: "text", Type: value.TypeOf(value.Text)}}
}

// DescribeSession lists the transaction and the settings of a connection, for Session.Describe.
func DescribeSession(s *session.State) []Field {
	transaction := "none"
	if s.Control.Failed() != nil {
		transaction = "failed"
	} else if s.Control.Explicit() {
		transaction = "active"
		if began := s.Control.Began(); !began.IsZero() {
			transaction = fmt.Sprintf("active for %v", time.Since(began).Round(time.Millisecond))
		}
	}
	fields := []Field{{Name: "Transaction", Value: transaction}}
	for _, name := range []string{"transaction_isolation", "synchronous_commit", "catalog", "search_path",
		"statement_timeout", "lock_timeout", "optimistic_lock_timeout", "idle_session_timeout"} {
		if text, err := s.Settings.Get(name); err == nil {
			fields = append(fields, Field{Name: strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " "), Value: text})
		}
	}
	return fields
}
