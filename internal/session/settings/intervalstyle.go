package settings

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

var intervalStyle = definition{
	get: func(s *Settings) string {
		if s.ISOIntervals {
			return "iso_8601"
		}
		return "postgres"
	},
	set: func(s *Settings, text string) error {
		switch style := strings.ToLower(text); style {
		case "postgres", "iso_8601":
			s.ISOIntervals = style == "iso_8601"
			return nil
		case "postgres_verbose", "sql_standard":
			return sqlerr.Unsupported("intervalstyle = %q", text)
		}
		return invalid("intervalstyle", text, "postgres or iso_8601")
	},
}
