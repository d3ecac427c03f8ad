package settings

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// definition reads and writes one setting. set accepts whatever get returns.
type definition struct {
	get func(*Settings) string
	set func(*Settings, string) error
	// ofTransaction marks a mode of the transaction itself, which ends with it.
	ofTransaction bool
	resetTo       string // what RESET gives such a mode
	constant      bool   // it has only one value
}

// MinWorkMemoryBytes is the least work_memory.
const MinWorkMemoryBytes = 64 << 10

var definitions = map[string]definition{
	"catalog":               {get: getCatalog, set: setCatalog},
	"search_path":           {get: getSearchPath, set: setSearchPath},
	"role":                  {get: getRole, set: setRole},
	"session_authorization": {get: getLogin, set: keepLogin},
	"timezone": {
		get: func(s *Settings) string { return s.Zone.String() },
		set: func(s *Settings, text string) error {
			if text == s.loginZone.String() {
				s.Zone = s.loginZone
				return nil
			}
			if s.Path.Dialect.Has(dialect.PosixZoneOffsets) {
				text = posixZoneSetting(text)
			}
			zone, err := value.LookupZone(text)
			if err == nil {
				s.Zone = zone
			}
			return err
		},
	},

	"work_memory":      workMemory,
	"work_mem":         workMemory,
	"optimizer":        flag("optimizer", func(s *Settings) *bool { return &s.NoOptimizer }, true),
	"enable_indexscan": flag("enable_indexscan", func(s *Settings) *bool { return &s.NoIndexes }, true),

	"sortarraysize":      count("sortarraysize", func(s *Settings) *int { return &s.SortRows }),
	"joinpathspan":       count("joinpathspan", func(s *Settings) *int { return &s.joinPathSpan }),
	"convertorstounions": convertOrsToUnions,

	"statement_timeout":                   timeout("statement_timeout", func(s *Settings) *time.Duration { return &s.StatementTimeout }),
	"idle_session_timeout":                timeout("idle_session_timeout", func(s *Settings) *time.Duration { return &s.IdleTimeout }),
	"idle_in_transaction_session_timeout": timeout("idle_in_transaction_session_timeout", func(s *Settings) *time.Duration { return &s.IdleInTransaction }),
	"lock_timeout":                        lockTimeout("lock_timeout", func(s *Settings) *time.Duration { return &s.control.Tx.LockTimeout }),
	"optimistic_lock_timeout":             lockTimeout("optimistic_lock_timeout", func(s *Settings) *time.Duration { return &s.control.Tx.OptimisticLockTimeout }),
	"deadlock_priority": {
		get: func(s *Settings) string { return strconv.Itoa(s.control.Tx.DeadlockPriority) },
		set: setDeadlockPriority,
	},

	"implicit_transactions":         flag("implicit_transactions", func(s *Settings) *bool { return &s.ImplicitTransactions }, false),
	"default_transaction_read_only": flag("default_transaction_read_only", func(s *Settings) *bool { return &s.control.Defaults.ReadOnly }, false),
	"synchronous_commit":            synchronousCommit(),
	"default_transaction_isolation": {
		get: func(s *Settings) string { return isolationNames[s.control.Defaults.Isolation] },
		set: func(s *Settings, text string) error {
			level, err := parseIsolation("default_transaction_isolation", text)
			s.control.Defaults = transaction.Apply(ast.TransactionModes{Isolation: level}, s.control.Defaults, false)
			return err
		},
	},
	"transaction_isolation": {
		get: func(s *Settings) string { return isolationNames[s.control.Modes().Isolation] },
		set: func(s *Settings, text string) error {
			level, err := parseIsolation("transaction_isolation", text)
			if err != nil {
				return err
			}
			return s.control.SetModes(ast.TransactionModes{Isolation: level})
		},
		ofTransaction: true, resetTo: "read committed",
	},
	"transaction_read_only": {
		get: func(s *Settings) string { return formatFlag(s.control.Modes().ReadOnly) },
		set: func(s *Settings, text string) error {
			readOnly, err := parseFlag("transaction_read_only", text)
			switch {
			case err != nil:
				return err
			case readOnly:
				return s.control.SetModes(ast.TransactionModes{Access: ast.ReadOnly})
			}
			return s.control.SetModes(ast.TransactionModes{Access: ast.ReadWrite})
		},
		ofTransaction: true, resetTo: "off",
	},
	"default_transaction_deferrable": flag("default_transaction_deferrable", func(s *Settings) *bool { return &s.control.Defaults.Deferrable }, false),
	"transaction_deferrable": {
		get: func(s *Settings) string { return formatFlag(s.control.Modes().Deferrable) },
		set: func(s *Settings, text string) error {
			deferrable, err := parseFlag("transaction_deferrable", text)
			switch {
			case err != nil:
				return err
			case deferrable:
				return s.control.SetModes(ast.TransactionModes{Deferral: ast.DeferrableTransaction})
			}
			return s.control.SetModes(ast.TransactionModes{Deferral: ast.NotDeferrableTransaction})
		},
		ofTransaction: true, resetTo: "off",
	},

	"application_name": applicationText("application_name"),
	"client_encoding":  clientEncoding,
	"intervalstyle":    intervalStyle,
	"is_superuser":     {get: getIsSuperuser, set: readOnly("is_superuser")},

	// Clients and dumps of PostgreSQL state these. Each is accepted with the values that describe SolidGo.
	"bytea_output":                fixed("bytea_output", "hex"),
	"check_function_bodies":       fixed("check_function_bodies", "off", "false", "on", "true"),
	"client_min_messages":         clientMinMessages,
	"datestyle":                   fixed("datestyle", "ISO, MDY", "iso", "iso, ymd"),
	"default_table_access_method": fixed("default_table_access_method", "heap"),
	"default_tablespace":          fixed("default_tablespace", ""),
	"default_with_oids":           fixed("default_with_oids", "off", "false"),
	"extra_float_digits":          fixed("extra_float_digits", "1", "2", "3"),
	"in_hot_standby":              fixed("in_hot_standby", "off"),
	"integer_datetimes":           fixed("integer_datetimes", "on"),
	"row_security":                fixed("row_security", "off", "on"),
	"server_encoding":             fixed("server_encoding", "UTF8"),
	"server_version":              fixed("server_version", "15.0"),
	"server_version_num":          fixed("server_version_num", "150000"),
	"standard_conforming_strings": fixed("standard_conforming_strings", "on", "true"),
	"transaction_timeout":         fixed("transaction_timeout", "0"),
	"xmloption":                   fixed("xmloption", "content"),
}

// canonical returns the name under which a setting that has two is kept.
func canonical(name string) string {
	if name == "work_mem" {
		return "work_memory"
	}
	return name
}

var workMemory = definition{
	get: func(s *Settings) string { return formatSize(s.WorkMemoryBytes) },
	set: func(s *Settings, text string) error {
		bytes, ok := ParseSize(text, 1<<10)
		if !ok || bytes < MinWorkMemoryBytes {
			return invalid("work_memory", text, "a size of at least 64KB")
		}
		s.WorkMemoryBytes = bytes
		return nil
	},
}

func flag(name string, field func(*Settings) *bool, inverted bool) definition {
	return definition{
		get: func(s *Settings) string { return formatFlag(*field(s) != inverted) },
		set: func(s *Settings, text string) error {
			on, err := parseFlag(name, text)
			if err == nil {
				*field(s) = on != inverted
			}
			return err
		},
	}
}

func timeout(name string, field func(*Settings) *time.Duration) definition {
	return definition{
		get: func(s *Settings) string { return formatDuration(*field(s)) },
		set: func(s *Settings, text string) error {
			d, err := parseDuration(name, text)
			if err == nil {
				*field(s) = d
			}
			return err
		},
	}
}

const noWait = "nowait"

// lockTimeout defines a limit on lock waits. As in PostgreSQL 0 means no limit, so not
// waiting at all is spelled noWait.
func lockTimeout(name string, field func(*Settings) *time.Duration) definition {
	return definition{
		get: func(s *Settings) string { return formatLockTimeout(*field(s)) },
		set: func(s *Settings, text string) error {
			if text == noWait {
				*field(s) = 0
				return nil
			}
			d, err := parseDuration(name, text)
			if err != nil {
				return err
			}
			if *field(s) = d; d == 0 {
				*field(s) = lock.Forever
			}
			return nil
		},
	}
}

func formatLockTimeout(d time.Duration) string {
	switch d {
	case 0:
		return noWait
	case lock.Forever:
		return "0"
	}
	return formatDuration(d)
}

func applicationText(name string) definition {
	return definition{
		get: func(s *Settings) string { return s.custom[name] },
		set: func(s *Settings, text string) error {
			s.custom = with(s.custom, name, text)
			return nil
		},
	}
}

func fixed(name string, accepted ...string) definition {
	return definition{
		constant: true,
		get:      func(*Settings) string { return accepted[0] },
		set: func(_ *Settings, text string) error {
			if !slices.ContainsFunc(accepted, func(a string) bool { return strings.EqualFold(a, text) }) {
				return sqlerr.Unsupported("%s = %q", name, text)
			}
			return nil
		},
	}
}

var isolationNames = map[table.Isolation]string{
	table.ReadUncommitted: "read uncommitted",
	table.ReadCommitted:   "read committed",
	table.RepeatableRead:  "repeatable read",
	table.Serializable:    "serializable",
}

func parseIsolation(name, text string) (ast.Isolation, error) {
	for level := ast.ReadUncommitted; level <= ast.Serializable; level++ {
		if strings.EqualFold(text, isolationName(level)) {
			return level, nil
		}
	}
	return ast.IsolationUnset, invalid(name, text, "an isolation level")
}

func isolationName(level ast.Isolation) string {
	return isolationNames[transaction.Apply(ast.TransactionModes{Isolation: level}, table.TxOptions{}, false).Isolation]
}

func setDeadlockPriority(s *Settings, text string) error {
	priority, named := map[string]int{"low": -5, "normal": 0, "high": 5}[strings.ToLower(text)]
	if !named {
		var err error
		if priority, err = strconv.Atoi(text); err != nil || priority < -10 || priority > 10 {
			return invalid("deadlock_priority", text, "LOW, NORMAL, HIGH or a number from -10 to 10")
		}
	}
	s.control.Tx.DeadlockPriority = priority
	return nil
}

var clientMinMessages = definition{
	get: func(s *Settings) string { return s.control.Notices.Least.String() },
	set: func(s *Settings, text string) error {
		level, known := notice.ParseLevel(text)
		if !known {
			err := sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for parameter "client_min_messages": %q`, text)
			return sqlerr.Hinted(err, "use debug5 to debug1, log, notice, warning or error")
		}
		s.control.Notices.Least = level
		return nil
	},
}
