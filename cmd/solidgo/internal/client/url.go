package client

import (
	"cmp"
	"crypto/tls"
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
)

// Login is what the command line adds to a URL.
type Login struct {
	User, Dialect string // empty for those of the URL
	ReadOnly      bool
	// AskPassword is called if the server refuses a login that had no password.
	AskPassword func(user string, refusal error) (string, error)
}

// socketPrefix starts the name of a server's socket, and its port ends it.
const socketPrefix = ".s.PGSQL."

// anyURL also matches one of another scheme that has a user, so that its password is not taken for part of a file's name.
var anyURL = regexp.MustCompile(`^(?i:postgres(ql)?://|[a-z][\w+]+://[^/]*:.*@)`)

// IsServer reports whether the target is a URL or the path of a server's socket, and not a data source name.
func IsServer(target string) bool {
	return anyURL.MatchString(target) || strings.HasPrefix(filepath.Base(target), socketPrefix)
}

// parseURL reads a URL as libpq does, with the variables and files of its environment. The default user is dba.
func parseURL(target string, login Login) (*pgconn.Config, error) {
	if !anyURL.MatchString(target) {
		folder, err := filepath.Abs(filepath.Dir(target))
		if err != nil {
			return nil, err
		}
		target = withParameter(withParameter("postgres://", "host", folder), "port", strings.TrimPrefix(filepath.Base(target), socketPrefix))
	}
	scheme, rest, _ := strings.Cut(target, "://")
	if scheme != "postgres" && scheme != "postgresql" {
		return nil, errors.New("a URL must start with postgres:// or postgresql://")
	}
	// Such a password would be cut into a port, a host or a database, and errors name those.
	beforeOptions, _, _ := strings.Cut(rest, "=")
	if at := strings.LastIndexByte(beforeOptions, '@'); at >= 0 && strings.ContainsAny(rest[:at], "/?@") {
		return nil, errors.New("in a URL, write / as %2F, ? as %3F and @ as %40, other than where they set its parts apart")
	}
	if login.User == "" && !namesUser.MatchString(rest) && os.Getenv("PGUSER")+os.Getenv("PGSERVICE") == "" {
		login.User = "dba"
	}
	if login.User != "" {
		target = withParameter(target, "user", login.User)
	}
	config, err := pgconn.ParseConfig(target)
	if err != nil {
		return nil, invalidURL(err)
	}
	config.Database = cmp.Or(config.Database, "postgres")
	settings := config.RuntimeParams
	settings["application_name"], settings["client_encoding"] = cmp.Or(settings["application_name"], "solidgo"), "UTF8"
	if login.Dialect != "" {
		settings["dialect"] = login.Dialect
	}
	if login.ReadOnly {
		settings["default_transaction_read_only"] = "on"
	}
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: patience}
	}
	return config, nil
}

var namesUser = regexp.MustCompile(`^[^/:@?][^/]*@|[?&](user|service)=`)

func withParameter(target, name, text string) string {
	separator := "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	return strings.TrimRight(target, "&") + separator + name + "=" + strings.ReplaceAll(url.QueryEscape(text), "+", "%20")
}

// invalidURL leaves the URL out of pgconn's error, which cannot find the password in every malformed one.
func invalidURL(err error) error {
	const end = "`: "
	reason := err.Error()
	if i := strings.LastIndex(reason, end); i >= 0 {
		reason = reason[i+len(end):]
	}
	if strings.HasPrefix(reason, "failed to parse") {
		reason = "write postgres://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE, with %25 for a percent sign"
	}
	return errors.New("the URL is invalid: " + reason)
}

func encryption(conn net.Conn) string {
	if secure, ok := conn.(*tls.Conn); ok {
		return "with " + tls.VersionName(secure.ConnectionState().Version)
	}
	return "without TLS"
}
