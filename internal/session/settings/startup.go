package settings

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Assignment is a value for a setting, whose name is in lower case.
type Assignment struct{ Name, Text string }

// Start makes assignments that count as the values at login, and so are what RESET goes back to.
func (s *Settings) Start(assignments []Assignment) error {
	for _, a := range assignments {
		if err := s.Set(a.Name, a.Text, Session); err != nil {
			return err
		}
	}
	s.initial, s.loginZone, s.fromLogin, s.chosen = nil, s.Zone, s.chosen, nil
	return nil
}

// Changes returns a number that grows whenever a setting is changed or restored.
func (s *Settings) Changes() uint64 { return s.changes }

// clientEncoding takes the encodings that need no conversion. A client that names SQL_ASCII asks for none.
var clientEncoding = definition{
	get: func(s *Settings) string { return cmp.Or(s.custom["client_encoding"], "UTF8") },
	set: func(s *Settings, text string) error {
		plain := strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, text)
		name, known := map[string]string{"utf8": "UTF8", "unicode": "UTF8", "sqlascii": "SQL_ASCII"}[plain]
		if !known {
			return sqlerr.Hinted(sqlerr.Unsupported("client_encoding = %q", text), "use UTF8")
		}
		s.custom = with(s.custom, "client_encoding", name)
		return nil
	},
}

func getIsSuperuser(s *Settings) string { return formatFlag(s.schema().RightsOf(s.User()).IsAdmin()) }

func readOnly(name string) func(*Settings, string) error {
	return func(*Settings, string) error {
		return sqlerr.New(sqlerr.CannotChangeParameter, "parameter %q cannot be changed", name)
	}
}
