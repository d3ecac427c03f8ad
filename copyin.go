package solidgo

import (
	"context"
	"database/sql/driver"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/storage/spill"
)

// copyIn is a prepared COPY FROM STDIN, as lib/pq has it: each Exec with arguments gives a row, and one without
// ends the COPY. The rows are kept in the text format until then, so the connection is not held between calls.
type copyIn struct {
	conn   *conn
	script *engine.Script
	ctx    context.Context // for an end that has none of its own
	rows   spill.Buffer
	line   []byte
	failed error // in keeping a row
}

var _ interface {
	driver.Stmt
	driver.StmtExecContext
} = (*copyIn)(nil)

func (c *conn) prepareCopy(ctx context.Context, script *engine.Script, node *ast.Copy) (driver.Stmt, error) {
	var err error
	switch {
	case !c.session.InTransaction():
		err = sqlerr.New(sqlerr.NoActiveTransaction, "COPY FROM STDIN can only be prepared in a transaction")
	case c.copying != nil:
		err = sqlerr.Hinted(sqlerr.New(sqlerr.ObjectInUse, "another COPY is in progress"), "end it by calling its Exec without arguments")
	case slices.ContainsFunc(node.Options, func(o ast.CopyOption) bool { return o.Name.Key != "freeze" }):
		err = sqlerr.Unsupported("an option other than FREEZE in a COPY whose rows are Go values")
	}
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	s := &copyIn{conn: c, script: script, ctx: context.WithoutCancel(ctx), rows: c.session.Database().NewBuffer()}
	if c.tx != nil {
		s.ctx = c.tx.ctx
	}
	if _, err := s.run(ctx); err != nil { // with no rows, it checks the names and the privileges
		return nil, err
	}
	c.copying = s
	return s, nil
}

func (s *copyIn) run(ctx context.Context) (driver.Result, error) {
	return s.conn.exec(bulk.WithClient(ctx, &bulk.Client{Input: func(context.Context, bulk.Layout) io.Reader {
		return io.NewSectionReader(&s.rows, 0, s.rows.Size())
	}}), s.script, nil)
}

func (s *copyIn) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	switch {
	case s.conn.copying != s:
		return nil, sqlerr.New(sqlerr.NotInPrerequisiteState, "the COPY has ended")
	case len(args) == 0:
		return s.finish(ctx)
	case s.failed != nil:
		return nil, s.failed
	}
	line := s.line[:0]
	for _, arg := range args {
		line = append(appendCopyField(line, arg.Value), '\t')
	}
	line[len(line)-1] = '\n'
	s.line = line
	_, s.failed = s.rows.Write(line)
	return driver.RowsAffected(0), s.failed
}

// CheckNamedValue asks for database/sql's own conversions, in place of the connection's.
func (*copyIn) CheckNamedValue(*driver.NamedValue) error { return driver.ErrSkip }

func appendCopyField(line []byte, v driver.Value) []byte {
	switch v := v.(type) {
	case int64:
		return strconv.AppendInt(line, v, 10)
	case float64:
		return strconv.AppendFloat(line, v, 'f', -1, 64)
	case bool:
		return strconv.AppendBool(line, v)
	case string:
		return bulk.AppendField(line, []byte(v))
	case []byte:
		if v != nil {
			return hex.AppendEncode(append(line, `\\x`...), v)
		}
	case time.Time:
		const afterYear = "-01-02 15:04:05.999999999-07:00:00"
		if year := v.Year(); year < 1 {
			return append(v.AppendFormat(fmt.Appendf(line, "%04d", 1-year), afterYear), " BC"...)
		}
		return v.AppendFormat(line, "2006"+afterYear)
	case nil:
	default:
		return bulk.AppendField(line, fmt.Append(nil, v)) // a decimal, which database/sql lets through
	}
	return append(line, `\N`...)
}

// finish stores the rows.
func (s *copyIn) finish(ctx context.Context) (driver.Result, error) {
	defer s.conn.dropCopy()
	switch {
	case s.failed != nil:
		return nil, s.conn.session.Refuse(s.failed)
	case !s.conn.session.InTransaction():
		return nil, sqlerr.New(sqlerr.NoActiveTransaction, "the transaction of the COPY ended before its rows were stored")
	}
	return s.run(ctx)
}

// Close ends the COPY, unless that has been done.
func (s *copyIn) Close() (err error) {
	if s.conn.copying == s {
		_, err = s.finish(s.ctx)
	}
	return err
}

// dropCopy forgets any COPY in progress.
func (c *conn) dropCopy() {
	if c.copying != nil {
		c.copying.rows.Reset()
		c.copying = nil
	}
}

func (s *copyIn) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(s.ctx, inOrder(args))
}

func (*copyIn) Query([]driver.Value) (driver.Rows, error) {
	return nil, sqlerr.Hinted(sqlerr.Unsupported("Query on a prepared COPY FROM STDIN"), "use Exec")
}

func (*copyIn) NumInput() int { return -1 }
