package engine

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Exec runs every statement of a script, dropping any rows. The result counts the rows
// changed by the last statement, and has the last identity value that any generated.
// args are those that the script asks for, as value.FromGo makes them.
func (s *Session) Exec(ctx context.Context, script *Script, args []value.Value) (result Result, err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	if err := s.ready(); err != nil {
		return Result{}, err
	}
	wasInside, c := s.state.Control.Explicit(), &s.executing
	ctx = s.beginCall(ctx, &s.call, &script.text)
	defer func() {
		*c = cursor{}
		s.endCall(&s.call, result.RowsAffected, err)
	}()
	for i := range script.statements {
		if script.atomic {
			s.state.Control.BeginImplicit()
		}
		s.open(ctx, c, &script.statements[i], args)
		if err := c.drain(); s.state.RecordOutcome(c.result.RowsAffected, err) != nil {
			return Result{}, s.stopScript(script, wasInside, err)
		}
		wasInside = wasInside && s.state.Control.Explicit()
		if result.RowsAffected = c.result.RowsAffected; c.result.HasInsertID {
			result = c.result
		}
	}
	if script.atomic {
		if err := s.state.Control.CommitImplicit(ctx); err != nil {
			return Result{}, s.state.RecordOutcome(0, err)
		}
	}
	return result, nil
}

// Refuse records that a statement failed before it could run, and returns err.
func (s *Session) Refuse(err error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state.Dialect.Has(dialect.FailureAborts) {
		s.failTransaction(err)
	}
	return s.state.RecordOutcome(0, err)
}

// stopScript aborts the transaction if the dialect asks for that, and else rolls back one that the failed script itself began.
func (s *Session) stopScript(script *Script, wasInside bool, err error) error {
	if s.state.Dialect.Has(dialect.FailureAborts) {
		s.failTransaction(err)
	} else if !wasInside {
		s.state.Control.RollbackAll()
	}
	return sqlerr.Locate(err, script.text)
}

// failTransaction first completes the open results, whose rows must not change half way.
func (s *Session) failTransaction(cause error) {
	if s.state.Control.Explicit() && s.ready() == nil {
		s.openQueries.complete()
		s.state.Control.Fail(cause)
	}
}

// Results walks the rows of a script's statements. It must not be copied.
type Results struct {
	session *Session
	script  *Script
	ctx     context.Context
	args    []value.Value // kept only while statements are left to start

	current   *cursor
	waiting   []*cursor // results after the current one that are already started
	unstarted int       // the first statement not yet started
	began     uint64    // the serial of a transaction that the script began, or 0

	zone    *time.Location // the session's as of the last call; its own is under its lock
	call    watchedCall
	fetched int64
	failure error

	first cursor
	row   []value.Value
	ahead readAhead
}

// Query runs a script, and readies r at its first result. When it returns, everything
// but the queries that end the script has been carried out, whether or not the rows are
// read; those queries stream, each starting when NextSet reaches it.
func (s *Session) Query(ctx context.Context, script *Script, args []value.Value, r *Results) (err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	if err := s.ready(); err != nil {
		return err
	}
	*r = Results{session: s, script: script, row: r.row, ahead: readAhead{values: r.ahead.values}}
	r.ctx = s.beginCall(ctx, &r.call, &script.text)
	for r.unstarted < len(script.statements) && (r.current == nil || r.unstarted < script.queriesFrom) {
		if err := r.startNext(args); err != nil {
			s.endCall(&r.call, 0, err)
			return err
		}
	}
	if script.atomic {
		if err := s.state.Control.CommitImplicit(r.ctx); err != nil {
			s.endCall(&r.call, 0, err)
			return s.state.RecordOutcome(0, err)
		}
	}
	if r.current == nil {
		r.current = &r.first
	}
	if r.unstarted < len(script.statements) {
		r.args = append(r.args, args...)
	}
	r.zone = s.state.Settings.Zone
	return nil
}

// startNext starts a statement, and queues its result if it has one.
func (r *Results) startNext(args []value.Value) error {
	s, c := r.session, &r.first
	if r.current != nil {
		c = new(cursor)
	}
	if r.script.atomic {
		s.state.Control.BeginImplicit()
	}
	before := s.state.Control.Serial()
	s.open(r.ctx, c, &r.script.statements[r.unstarted], args)
	r.unstarted++
	if r.unstarted < r.script.queriesFrom || r.script.atomic || len(c.columns) == 0 {
		c.buffer()
	} else if c.entered && c.advance() {
		// Whatever the first row does, such as take a lock, is done before Query returns.
		c.bufferRow()
	}
	if after := s.state.Control.Serial(); after != before {
		r.began = after
	}
	if err := s.state.RecordOutcome(c.result.RowsAffected, c.err); err != nil {
		return r.fail(err)
	}
	if c.entered {
		s.unfinished = c
	}
	s.openQueries.watch(c)
	switch {
	case len(c.columns) == 0:
	case r.current == nil:
		r.current = c
	default:
		r.waiting = append(r.waiting, c)
	}
	return nil
}

// fail stops the script. Statements after the failed one never run.
func (r *Results) fail(err error) error {
	r.unstarted, r.waiting, r.failure = len(r.script.statements), nil, err
	// A lone statement may have begun a transaction implicitly, which others have joined since.
	own := r.began != 0 && r.began == r.session.state.Control.Serial() && len(r.script.statements) > 1
	return r.session.stopScript(r.script, !own, err)
}

// Columns describes the current result.
func (r *Results) Columns() []plan.Column { return r.current.columns }

// Zone returns the time zone in which to show the current result.
func (r *Results) Zone() *time.Location { return r.zone }

// Next returns the next row of the current result. The slice is valid until the next call.
func (r *Results) Next() (row []value.Value, ok bool, err error) {
	if row = r.ahead.take(); row != nil {
		r.fetched++
		return row, true, nil
	}
	return r.fetch()
}

func (r *Results) fetch() (row []value.Value, ok bool, err error) {
	s := r.session
	s.mu.Lock()
	defer s.unlock(&err)
	if s.ended != nil {
		return nil, false, s.ended
	}
	if row, ok, err = r.current.next(r.row); err != nil {
		r.current.err = nil // reported here, and not again by Close
		return nil, false, r.fail(s.state.RecordOutcome(0, err))
	}
	if r.zone = s.state.Settings.Zone; ok {
		if r.row, r.fetched = row, r.fetched+1; r.fetched >= rowsPerRowAhead {
			r.ahead.fill(r.current, r.fetched)
		}
	}
	return row, ok, nil
}

// HasNextSet reports whether another result follows.
func (r *Results) HasNextSet() bool {
	return len(r.waiting) > 0 || r.unstarted < len(r.script.statements)
}

// NextSet moves to the next result, which HasNextSet has promised.
func (r *Results) NextSet() (err error) {
	s := r.session
	s.mu.Lock()
	defer s.unlock(&err)
	if err := r.closeCurrent(); err != nil {
		return r.fail(err)
	}
	if len(r.waiting) == 0 {
		if err := s.ready(); err != nil {
			return err
		}
		if err := r.startNext(r.args); err != nil {
			return err
		}
	}
	if len(r.waiting) > 0 {
		r.current, r.waiting = r.waiting[0], r.waiting[1:]
	}
	r.zone = s.state.Settings.Zone
	return nil
}

func (r *Results) closeCurrent() error {
	if r.ahead.drop() {
		r.current.err = nil // of a row that the caller never came to
	}
	return r.current.close()
}

// Close drops the rows that are left. Queries not yet started are run, as they may call functions with effects.
func (r *Results) Close() (err error) {
	for err == nil && r.HasNextSet() {
		err = r.NextSet()
	}
	s := r.session
	s.mu.Lock()
	defer s.unlock(&err)
	if err == nil {
		if err = r.closeCurrent(); err != nil {
			r.current.err, err = nil, r.fail(err)
		}
	}
	r.zone = s.state.Settings.Zone
	s.endCall(&r.call, r.fetched, r.failure)
	return err
}
