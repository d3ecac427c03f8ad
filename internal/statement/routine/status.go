package routine

import (
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// The variables that every body has.
const (
	successSlot = iota
	errorNumberSlot
	errorTextSlot
	stateSlot
	rowCountSlot
	currentRowSlot // the id of the row that WHERE CURRENT OF means
	statusSlots
)

var (
	zero, one    = value.NewInt(0), value.NewInt(1)
	successState = value.NewText("00000")
	noDataState  = value.NewText(sqlerr.NoData)
)

func (c *compiler) declareStatus() {
	integer := value.TypeOf(value.Int)
	c.variables = []variable{
		successSlot:     {name: "sqlsuccess", typ: integer},
		errorNumberSlot: {name: "sqlerrnum", typ: integer},
		errorTextSlot:   {name: "sqlerrstr", typ: textType},
		stateSlot:       {name: "sqlstate", typ: textType},
		rowCountSlot:    {name: "sqlrowcount", typ: bigintType},
		currentRowSlot:  {typ: bigintType},
	}
	for slot, v := range c.variables[:currentRowSlot] {
		c.slots[v.name] = slot
	}
}

// errNoRow is how a FETCH past the last row, or a SELECT INTO without one, ends. It is no failure.
var errNoRow = sqlerr.New(sqlerr.NoData, "no row was found")

// report records how a statement went, and returns the error that ends the run, if there is one.
// With forgiving, as after EXEC SQL, a failure ends it only if WHENEVER says so.
func (a *Activation) report(err error, forgiving bool) error {
	switch err {
	case nil:
		a.setStatus(one, zero, successState)
		return nil
	case error(errNoRow):
		a.setStatus(zero, zero, noDataState)
		return nil
	}
	if endsEveryRoutine(err) {
		return err
	}
	if a.ctx.Err() != nil {
		return sqlerr.Canceled(a.ctx)
	}
	if a.whenever.Rollback && !a.machine.insideStatement() {
		if undone := a.rollBack(); undone != nil && !sqlerr.Is(undone, sqlerr.InvalidTransactionTermination) {
			return undone
		}
	}
	if a.whenever.Abort || !forgiving {
		return err
	}
	failure := sqlerr.From(err)
	a.set(errorTextSlot, value.NewText(failure.Message))
	a.set(rowCountSlot, zero)
	a.setStatus(zero, value.NewInt(int64(max(failure.Number, 1))), value.NewText(failure.Code))
	return nil
}

func (a *Activation) setStatus(success, number, state value.Value) {
	a.set(successSlot, success)
	a.set(errorNumberSlot, number)
	a.set(stateSlot, state)
}

// endsEveryRoutine reports whether going on after an error would save half a
// transaction, ignore the caller's cancellation or timeout, or hide a fault in the routine itself.
func endsEveryRoutine(err error) bool {
	switch sqlerr.From(err).Code {
	case sqlerr.InFailedTransaction, sqlerr.QueryCanceled, sqlerr.AdminShutdown, sqlerr.DataCorrupted,
		sqlerr.StatementTooComplex, sqlerr.InvalidTransactionTermination:
		return true
	}
	return transaction.EndsTransaction(err)
}

func (a *Activation) rollBack() error {
	m := a.machine
	rows, err := m.open(a.ctx, m.runner.Prepare(&statement.Nested{Node: &ast.Rollback{Pos: noPosition}}), nil)
	if err == nil {
		_, err = rows.Close(nil)
	}
	return err
}
