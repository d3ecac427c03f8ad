package function

import "github.com/solidgo/solidgo/internal/value"

func advisoryFunctions() []scalarRow {
	rows := []scalarRow{
		strict("pg_advisory_unlock_all() text", func(ctx *Context, _ []value.Value) (value.Value, error) {
			ctx.Session.AdvisoryUnlockAll()
			return void, nil
		}).volatile(),
	}
	for _, key := range []string{"(bigint) ", "(int, int) "} {
		for suffix, shared := range map[string]bool{"": false, "_shared": true} {
			session, transaction := AdvisoryLock{Shared: shared}, AdvisoryLock{Shared: shared, Transaction: true}
			rows = append(rows,
				strict("pg_advisory_lock"+suffix+key+"text", session.take).volatile(),
				strict("pg_advisory_xact_lock"+suffix+key+"text", transaction.take).volatile(),
				strict("pg_try_advisory_lock"+suffix+key+"bool", session.try).volatile(),
				strict("pg_try_advisory_xact_lock"+suffix+key+"bool", transaction.try).volatile(),
				strict("pg_advisory_unlock"+suffix+key+"bool", session.release).volatile())
		}
	}
	return rows
}

func (l AdvisoryLock) keyed(args []value.Value) AdvisoryLock {
	l.Key = args[0].Int()
	if l.Pair = len(args) > 1; l.Pair {
		l.Key = l.Key<<32 | int64(uint32(args[1].Int()))
	}
	return l
}

func (l AdvisoryLock) take(ctx *Context, args []value.Value) (value.Value, error) {
	_, err := ctx.Session.AdvisoryLock(ctx.Context, l.keyed(args), true)
	return void, err
}

func (l AdvisoryLock) try(ctx *Context, args []value.Value) (value.Value, error) {
	taken, err := ctx.Session.AdvisoryLock(ctx.Context, l.keyed(args), false)
	return value.NewBool(taken), err
}

func (l AdvisoryLock) release(ctx *Context, args []value.Value) (value.Value, error) {
	return boolResult(ctx.Session.AdvisoryUnlock(l.keyed(args)))
}
