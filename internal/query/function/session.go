package function

import (
	"cmp"
	"math"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// version starts as PostgreSQL's does, because tools read the dialect's version from it.
const version = "PostgreSQL 15.0 (SolidGo) on " + runtime.GOOS + "/" + runtime.GOARCH

func sessionFunctions() []scalarRow {
	return []scalarRow{
		identityText("current_user user", func(i Identity) string { return i.Current.User }),
		identityText("current_role", func(i Identity) string { return cmp.Or(i.Role, i.Current.User) }),
		identityText("session_user", func(i Identity) string { return i.Login.User }),
		identityText("current_catalog current_database", func(i Identity) string { return i.Current.Catalog }),
		strict("current_schema() text", currentSchema).stable(),
		identityText("login_catalog", func(i Identity) string { return i.Login.Catalog }),
		identityText("login_schema", func(i Identity) string { return i.Login.Schema }),
		sessionNumber("current_userid() int", func(s Session) int64 { return s.Identity().Current.UserID }),
		sessionNumber("login_userid() int", func(s Session) int64 { return s.Identity().Login.UserID }),
		sessionNumber("uic pg_backend_pid @@spid() int", func(s Session) int64 { return s.Identity().ConnectionID }),
		sessionNumber("@@trancount @@transcount() int", func(s Session) int64 { return s.Status().TransactionCount }),
		sessionNumber("@@error() int", func(s Session) int64 { return s.Status().ErrorNumber }),
		sessionNumber("@@rowcount() bigint", func(s Session) int64 { return s.Status().RowCount }),
		sessionNumber("proc_count() int", func(s Session) int64 { return int64(len(s.Procedures())) }),
		sessionNumber("trig_count() int", func(s Session) int64 { return int64(len(s.Triggers())) }),
		strict("proc_name(int) text", stackEntry(Session.Procedures, func(r Routine) string { return r.Name })).stable(),
		strict("proc_schema(int) text", stackEntry(Session.Procedures, func(r Routine) string { return r.Schema })).stable(),
		strict("trig_name(int) text", stackEntry(Session.Triggers, func(r Routine) string { return r.Name })).stable(),
		strict("trig_schema(int) text", stackEntry(Session.Triggers, func(r Routine) string { return r.Schema })).stable(),
		strict("version @@version() text", constant(value.NewText(version))),
		strict("current_setting(text, bool?) text", currentSetting).stable(),
		strict("set_config(text, text, bool) text", setConfig).volatile(),
		strict("nextval(text) bigint", sequenceCall(Session.NextValue)).volatile(),
		strict("currval(text) bigint", sequenceCall(Session.CurrentValue)).volatile(),
		strict("setval(text, bigint, bool?) bigint", func(ctx *Context, args []value.Value) (value.Value, error) {
			return args[1], ctx.Session.SetValue(args[0].Text(), args[1].Int(), len(args) < 3 || args[2].Bool())
		}).volatile(),
		strict("lastval() bigint", func(ctx *Context, _ []value.Value) (value.Value, error) {
			n, err := ctx.Session.LastValue()
			return value.NewInt(n), err
		}).volatile(),
		strict("pg_get_serial_sequence(text, text) text", serialSequence).stable(),
		strict("to_regclass(text) text", relationName).stable(),
		strict("get_unique_string(text) text", uniqueString).takingNulls().volatile(),
		strict("sleep(double) int", sleeping(time.Millisecond, value.NewInt(0))).volatile(),
		strict("pg_sleep(double) text", sleeping(time.Second, void)).volatile(),
	}
}

// void is the result of the functions that in PostgreSQL have none. Clients see it as empty text.
var void = value.NewText("")

func identityText(names string, of func(Identity) string) scalarRow {
	return strict(names+"() text", func(ctx *Context, _ []value.Value) (value.Value, error) {
		return textResult(of(ctx.Session.Identity()))
	}).stable()
}

// currentSchema is NULL if no schema on the search path exists.
func currentSchema(ctx *Context, _ []value.Value) (value.Value, error) {
	if name := ctx.Session.Identity().Current.Schema; name != "" {
		return value.NewText(name), nil
	}
	return value.Value{}, nil
}

func sessionNumber(signature string, of func(Session) int64) scalarRow {
	return strict(signature, func(ctx *Context, _ []value.Value) (value.Value, error) {
		return value.NewInt(of(ctx.Session)), nil
	}).stable()
}

// stackEntry shows an all-lower-case name in upper case, as the system tables do.
func stackEntry(stack func(Session) []Routine, part func(Routine) string) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		routines, i := stack(ctx.Session), args[0].Int()
		if i < 0 || i >= int64(len(routines)) {
			return null, nil
		}
		name := part(routines[i])
		if name == strings.ToLower(name) {
			name = strings.ToUpper(name)
		}
		return textResult(name)
	}
}

func currentSetting(ctx *Context, args []value.Value) (value.Value, error) {
	setting, found := ctx.Session.Setting(strings.ToLower(args[0].Text()))
	switch {
	case found:
		return textResult(setting)
	case len(args) > 1 && args[1].Bool():
		return null, nil
	}
	return null, sqlerr.New(sqlerr.UndefinedObject, "unrecognized configuration parameter %q", args[0].Text())
}

func setConfig(ctx *Context, args []value.Value) (value.Value, error) {
	name := strings.ToLower(args[0].Clone().Text())
	if err := ctx.Session.SetSetting(name, args[1].Clone().Text(), args[2].Bool()); err != nil {
		return null, err
	}
	if setting, found := ctx.Session.Setting(name); found {
		return textResult(setting)
	}
	return args[1], nil
}

func sequenceCall(call func(s Session, sequence string) (int64, error)) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		n, err := call(ctx.Session, args[0].Text())
		return value.NewInt(n), err
	}
}

func serialSequence(ctx *Context, args []value.Value) (value.Value, error) {
	return nameOrNull(ctx.Session.SerialSequence(args[0].Text(), args[1].Text()))
}

func relationName(ctx *Context, args []value.Value) (value.Value, error) {
	return nameOrNull(ctx.Session.RelationName(args[0].Text()))
}

func nameOrNull(name string, err error) (value.Value, error) {
	if name == "" {
		return null, err
	}
	return value.NewText(name), err
}

// lastUnique is the number that get_unique_string gave last. It follows the clock,
// so that strings stay unique from one process to the next.
var lastUnique atomic.Int64

func uniqueString(_ *Context, args []value.Value) (value.Value, error) {
	return join([]string{args[0].Text(), strconv.FormatInt(nextTick(&lastUnique, time.Now().UnixMicro()), 10)}, "")
}

// nextTick advances last to now, or by one if it is there already, and returns it.
func nextTick(last *atomic.Int64, now int64) int64 {
	for {
		previous := last.Load()
		if next := max(now, previous+1); last.CompareAndSwap(previous, next) {
			return next
		}
	}
}

func sleeping(unit time.Duration, result value.Value) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		nanos := args[0].Float() * float64(unit)
		if nanos <= 0 || math.IsNaN(nanos) {
			return result, nil
		}
		select {
		case <-time.After(time.Duration(min(nanos, math.MaxInt64/2))):
			return result, nil
		case <-ctx.Context.Done():
			return null, sqlerr.Canceled(ctx.Context)
		}
	}
}
