package solidserver

import (
	"cmp"
	"crypto/tls"
	"maps"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/pgwire"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/auth"
)

// Config says whom a server admits, and what each client may take. The zero value of every field is its default.
type Config struct {
	// TLS has the server's certificate. Without it only loopback addresses and Unix sockets are served.
	TLS *tls.Config
	// AllowPlaintext serves other addresses without TLS too.
	AllowPlaintext bool
	// AdminPassword admits dba for as long as that user has no password in the database, which is not
	// changed. It may also be a SCRAM-SHA-256 verifier, as PostgreSQL writes one.
	AdminPassword string

	// Directory is where CREATE DATABASE makes a file for each database, and its files NAME.db are served too. Without it,
	// CREATE DATABASE makes a database in memory if the connector's is, and otherwise a catalog in the connector's file.
	Directory string
	// Settings are what connections start with unless their clients say otherwise: "dialect", which
	// is "postgres" by default, and any setting of SET, such as "statement_timeout".
	Settings map[string]string

	// MaxConnections bounds the clients that are logged in: 2000 by default. Administrators may exceed it by three.
	MaxConnections int
	// MaxMessageBytes bounds a statement's text, and its arguments together: 256 MB by default.
	MaxMessageBytes int
	// MaxPreparedStatements bounds those of one connection: 10,000 by default.
	MaxPreparedStatements int
	// LoginTimeout is how long a client has to log in: 30 s by default.
	LoginTimeout time.Duration
	// WriteTimeout is how long a client may leave its results unread before it is rolled back and closed: 1 minute by default.
	WriteTimeout time.Duration
}

// maxMessageBytes is PostgreSQL's limit, and that of a value.
const maxMessageBytes = 1 << 30

func (c Config) options() (o pgwire.Options, err error) {
	switch {
	case min(c.MaxConnections, c.MaxMessageBytes, c.MaxPreparedStatements) < 0 || min(c.LoginTimeout, c.WriteTimeout) < 0:
		return o, sqlerr.New(sqlerr.InvalidParameterValue, "a limit of the server cannot be negative")
	case c.MaxMessageBytes > maxMessageBytes:
		return o, sqlerr.New(sqlerr.InvalidParameterValue, "the limit on messages can be at most 1 GB")
	case c.TLS != nil && len(c.TLS.Certificates) == 0 && c.TLS.GetCertificate == nil && c.TLS.GetConfigForClient == nil:
		return o, sqlerr.New(sqlerr.InvalidParameterValue, "the server's TLS configuration has no certificate")
	}
	o = pgwire.Options{
		TLS: c.TLS, AllowPlaintext: c.AllowPlaintext,
		MaxConnections:        cmp.Or(c.MaxConnections, 2000),
		MaxMessageBytes:       cmp.Or(c.MaxMessageBytes, 256<<20),
		MaxPreparedStatements: cmp.Or(c.MaxPreparedStatements, 10_000),
		LoginTimeout:          cmp.Or(c.LoginTimeout, 30*time.Second),
		WriteTimeout:          cmp.Or(c.WriteTimeout, time.Minute),
	}
	for _, name := range slices.Sorted(maps.Keys(c.Settings)) {
		o.Settings = append(o.Settings, pgwire.Setting{Name: name, Text: c.Settings[name]})
	}
	if c.AdminPassword != "" {
		o.AdminVerifier, err = auth.VerifierFor(c.AdminPassword, auth.Iterations)
	}
	return o, err
}
