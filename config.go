package solidgo

import (
	"log/slog"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// Config says which database to open, and how. The zero value of every field but
// Path is its default. Each comment ends with the option's name in a data source name.
type Config struct {
	// Path is a file, which handles in one process share; or ":memory:", a fresh database
	// private to one Connector; or "memory:NAME", which is shared while any handle is open.
	Path string

	// Durability says when a commit returns (durability).
	Durability Durability
	// Mode says whether the database may be written and created (mode).
	Mode Mode
	// CacheBytes bounds the pages kept in memory: 256 MB by default, and at least 1 MB.
	// A shared database takes the largest that any handle asks for (cache_size).
	CacheBytes int64
	// WorkMemoryBytes is how much a sort, join or aggregate holds before it spills to
	// disk: 64 MB by default, and at least 64 KB (work_memory).
	WorkMemoryBytes int64
	// LockTimeout bounds every wait for a lock: 30 s by default, and not at all if negative (lock_timeout).
	LockTimeout time.Duration
	// TimeZone is that in which TIMESTAMPTZ values are read and shown: UTC by default (timezone).
	TimeZone *time.Location

	// Dialect says whose meaning a text has where SolidGo's and PostgreSQL's differ (dialect).
	Dialect Dialect

	// User and Password log in. Until the user dba has a password, none are needed (user, password).
	User, Password string
	// Catalog and Schema are where bare names are looked up (catalog, schema).
	Catalog, Schema string

	// settings are the data source's other options that name a setting of SET. Every connection
	// starts with them; a wrong value is an error when connecting.
	settings map[string]string

	// Functions are Go functions that the SQL of this handle, and of no other, can call.
	Functions []Function

	// Logger is told of backups, failed logins, failures in the background and whatever
	// ADMIN COMMAND traces, for the whole database. Without one nothing is logged. Its
	// handler is called on the engine's goroutines, and should not wait for the database.
	Logger *slog.Logger

	// OnNotice is given the notices of this handle's statements, such as that of DROP TABLE IF EXISTS, down to
	// the level client_min_messages. It is called on the statement's goroutine, and must not use its connection.
	OnNotice func(Notice)
}

// Notice is a remark of a statement that has not failed. Its fields are:
//
//	Severity     string // WARNING, NOTICE, INFO, LOG or DEBUG
//	Code         string // SQLSTATE
//	Message      string
//	Detail, Hint string
type Notice = notice.Notice

// Durability says when a commit returns.
type Durability uint8

const (
	// Strict commits return once the log is on disk.
	Strict Durability = iota
	// Relaxed commits return once the operating system has the log. A killed process
	// loses nothing, and a power cut at most the last second, in whole transactions.
	Relaxed
)

// Dialect is the meaning that a connection gives to SQL.
type Dialect uint8

const (
	// Solid accepts the most, and forgives the most: a failed statement does not abort its transaction (solid).
	Solid = Dialect(dialect.Solid)
	// Postgres makes a statement do what it does in PostgreSQL, or fail with 0A000 (postgres).
	Postgres = Dialect(dialect.Postgres)
)

// Mode says what may be done with a database.
type Mode uint8

const (
	// ReadWriteCreate makes the file if it is missing (rwc).
	ReadWriteCreate Mode = iota
	// ReadWrite needs the file to exist (rw).
	ReadWrite
	// ReadOnly refuses writes, and lets other read-only processes open the file too (ro).
	ReadOnly
)

const (
	privateMemory      = ":memory:"
	namedMemoryPrefix  = "memory:"
	minCacheBytes      = 1 << 20
	defaultCacheBytes  = 256 << 20
	defaultLockTimeout = 30 * time.Second
)

func (c Config) validate() error {
	switch {
	case c.Path == "" || c.Path == namedMemoryPrefix:
		err := sqlerr.New(sqlerr.InvalidParameterValue, "the data source names no database")
		return sqlerr.Hinted(err, `give a file's path, ":memory:" or "memory:NAME"`)
	case c.Durability > Relaxed:
		return badOption("durability", "strict or relaxed")
	case c.Dialect > Postgres:
		return badOption("dialect", "solid or postgres")
	case c.Mode > ReadOnly:
		return badOption("mode", "ro, rw or rwc")
	case c.CacheBytes != 0 && c.CacheBytes < minCacheBytes:
		return badOption("cache_size", "a size of at least 1MB")
	case c.WorkMemoryBytes != 0 && c.WorkMemoryBytes < settings.MinWorkMemoryBytes:
		return badOption("work_memory", "a size of at least 64KB")
	}
	return nil
}

func badOption(name, wanted string) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "invalid value for option %q: it takes %s", name, wanted)
}

func (c Config) databaseOptions() engine.Options {
	o := engine.Options{ReadOnly: c.Mode == ReadOnly, MustExist: c.Mode != ReadWriteCreate, CacheBytes: c.CacheBytes}
	if o.CacheBytes == 0 {
		o.CacheBytes = defaultCacheBytes
	}
	if name, named := strings.CutPrefix(c.Path, namedMemoryPrefix); named {
		o.MemoryName = name
	} else if c.Path != privateMemory {
		o.Path = c.Path
	}
	return o
}

func (c Config) sessionOptions() engine.SessionOptions {
	o := engine.SessionOptions{
		OnNotice: c.OnNotice,
		User:     c.User, Password: c.Password, Catalog: c.Catalog, Schema: c.Schema, Dialect: dialect.Dialect(c.Dialect),
		Relaxed: c.Durability == Relaxed, ReadOnly: c.Mode == ReadOnly,
		Zone: c.TimeZone, WorkMemoryBytes: c.WorkMemoryBytes, LockTimeout: c.LockTimeout, Settings: c.assignments(),
	}
	switch {
	case c.LockTimeout == 0:
		o.LockTimeout = defaultLockTimeout
	case c.LockTimeout < 0:
		o.LockTimeout = lock.Forever
	}
	return o
}
