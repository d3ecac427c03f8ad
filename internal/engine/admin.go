package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// serverHost adapts a Database to the interface that package admin needs.
type serverHost Database

func (h *serverHost) Schema() *catalog.Snapshot { return h.catalog.Snapshot() }

func (h *serverHost) SaveCatalog(ctx context.Context) error { return h.catalog.Save(ctx) }

func (h *serverHost) Connections() (list []*admin.Connection) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.sessions {
		if s.life.Err() == nil {
			list = append(list, &s.admin)
		}
	}
	return list
}

// administered adapts a Session to the interface that package admin needs.
type administered Session

func (a *administered) Schema() *catalog.Snapshot { return a.state.Editor.Snapshot() }

func (a *administered) CheckDatabase(ctx context.Context) error {
	return a.db.check(ctx, a.state.Functions)
}

func (a *administered) SetPessimistic(ctx context.Context, on bool) error {
	control := a.state.Control
	if control.Tx.Active() || control.Explicit() || a.state.Settings.ImplicitTransactions {
		return sqlerr.New(sqlerr.ActiveTransaction, "the default locking mode cannot be changed inside a transaction")
	}
	var mark transaction.Mark
	alone := control.Enter(&mark)
	change, err := (*schemaHost)(a).SchemaChange(ctx)
	if err == nil {
		err = change.Run(&ast.AlterDatabase{ReadCommittedSnapshot: !on})
	}
	return control.Leave(ctx, &mark, alone, err)
}

// ThrowOut ends the session. It does not wait for the session's lock, whose holder may be throwing out the caller.
func (a *administered) ThrowOut(reason error) <-chan struct{} {
	a.endLife(reason)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = (*Session)(a).End(reason) // nobody is calling to be told
	}()
	return ended
}

func (a *administered) Describe(own bool) []admin.Field {
	if !own {
		if !a.mu.TryLock() {
			return nil
		}
		defer a.mu.Unlock()
	}
	if a.ended != nil {
		return nil
	}
	return admin.DescribeSession(&a.state)
}
