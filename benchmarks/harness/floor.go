package harness

import (
	"context"
	"database/sql/driver"
	"io"
)

// Reply is a canned result: one row, so many times.
type Reply struct {
	Row []driver.Value
	// Times is how often the row comes. If Scaled, it grows with the scale of the rows.
	Times  int
	Scaled bool
}

// floor is the driver that does nothing, which shows what database/sql and the workload
// themselves cost. It is its own connector, connection and transaction.
type floor struct{ reply *Reply }

func (f floor) Open(string) (driver.Conn, error)             { return f, nil }
func (f floor) Connect(context.Context) (driver.Conn, error) { return f, nil }
func (f floor) Driver() driver.Driver                        { return f }
func (f floor) Prepare(string) (driver.Stmt, error)          { return floorStatement(f), nil }
func (f floor) Begin() (driver.Tx, error)                    { return f, nil }
func (floor) Commit() error                                  { return nil }
func (floor) Rollback() error                                { return nil }
func (floor) Close() error                                   { return nil }

func (f floor) ExecContext(ctx context.Context, _ string, args []driver.NamedValue) (driver.Result, error) {
	return floorStatement(f).ExecContext(ctx, args)
}

func (f floor) QueryContext(ctx context.Context, _ string, args []driver.NamedValue) (driver.Rows, error) {
	return floorStatement(f).QueryContext(ctx, args)
}

type floorStatement floor

func (floorStatement) NumInput() int { return -1 }
func (floorStatement) Close() error  { return nil }

func (floorStatement) Exec([]driver.Value) (driver.Result, error) { return driver.RowsAffected(1), nil }

func (s floorStatement) Query([]driver.Value) (driver.Rows, error) {
	return &floorRows{row: s.reply.Row, left: s.reply.Times}, nil
}

func (s floorStatement) ExecContext(context.Context, []driver.NamedValue) (driver.Result, error) {
	return s.Exec(nil)
}

func (s floorStatement) QueryContext(context.Context, []driver.NamedValue) (driver.Rows, error) {
	return s.Query(nil)
}

type floorRows struct {
	row  []driver.Value
	left int
}

var unnamedColumns [64]string

func (r *floorRows) Columns() []string { return unnamedColumns[:len(r.row)] }
func (r *floorRows) Close() error      { return nil }

func (r *floorRows) Next(row []driver.Value) error {
	if r.left == 0 {
		return io.EOF
	}
	r.left--
	copy(row, r.row)
	return nil
}
