package pgwire

import (
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Setting is a setting that a connection starts with. Besides those of SET there is "dialect".
type Setting = settings.Assignment

// reportedNames are the settings that a client is told of at login, and whenever they change. application_name stays first.
var reportedNames = [...]string{
	"application_name", "client_encoding", "DateStyle", "default_transaction_read_only", "in_hot_standby", "integer_datetimes", "IntervalStyle",
	"is_superuser", "server_encoding", "server_version", "session_authorization", "standard_conforming_strings", "TimeZone",
}

// reportedSettings is what a client has been told.
type reportedSettings struct {
	values  [len(reportedNames)]string
	told    bool
	changes uint64 // the session's count of changes by then
}

func (c *client) reportSettings(changes uint64) {
	r := &c.reported
	if r.told && r.changes == changes {
		return
	}
	for i, name := range reportedNames {
		if text, err := c.session.Setting(strings.ToLower(name)); err == nil && (!r.told || text != r.values[i]) {
			r.values[i] = text
			c.out.Send(&pgproto3.ParameterStatus{Name: name, Value: printable(text)})
		}
	}
	r.told, r.changes = true, changes
	c.remote.Application.Store(new(r.values[0]))
}

// takeDialect splits a list into the last dialect that it names, which is postgres by default, and the settings of SET.
func takeDialect(all []Setting) (chosen dialect.Dialect, others []Setting, err error) {
	chosen = dialect.Postgres
	for _, setting := range all {
		if setting.Name = strings.ToLower(setting.Name); setting.Name != "dialect" {
			others = append(others, setting)
		} else if d, known := dialect.Parse(strings.ToLower(setting.Text)); known {
			chosen = d
		} else {
			return chosen, nil, sqlerr.New(sqlerr.InvalidParameterValue, "invalid value %q for parameter \"dialect\": it takes solid or postgres", setting.Text)
		}
	}
	return chosen, others, nil
}

// checkSettings fails if the server's own settings would make every login fail.
func (s *Server) checkSettings() error {
	_, others, err := takeDialect(s.options.Settings)
	if err != nil || len(others) == 0 {
		return err
	}
	return s.databases.CheckSettings(others)
}

// parseOptions reads the startup parameter "options", which holds arguments of PostgreSQL's server: -c name=value or --name=value.
func parseOptions(text string) (list []Setting, err error) {
	words := splitOptions(text)
	for i := 0; i < len(words); i++ {
		word := words[i]
		if word == "-c" && i+1 < len(words) {
			i++
			word += words[i]
		}
		name, given, assigns := strings.Cut(word, "=")
		if !assigns || !strings.HasPrefix(name, "-c") && !strings.HasPrefix(name, "--") {
			return nil, sqlerr.Hinted(sqlerr.New(sqlerr.SyntaxError, "invalid startup option %q", word), "write -c name=value")
		}
		list = append(list, Setting{Name: strings.ReplaceAll(name[2:], "-", "_"), Text: given})
	}
	return list, nil
}

// splitOptions cuts at blanks. A backslash makes the next character an ordinary one.
func splitOptions(text string) (words []string) {
	var word []byte
	for i := 0; i <= len(text); i++ {
		switch {
		case i == len(text) || strings.IndexByte(" \t\r\n\f\v", text[i]) >= 0:
			if len(word) > 0 {
				words, word = append(words, string(word)), word[:0]
			}
		case text[i] == '\\' && i+1 < len(text):
			i++
			fallthrough
		default:
			word = append(word, text[i])
		}
	}
	return words
}
