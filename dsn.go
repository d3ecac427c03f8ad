package solidgo

import (
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// ParseDSN reads a data source name: a path, ":memory:" or "memory:NAME", then perhaps
// a question mark and options as a URL query. A path that starts with "file:" is
// percent-decoded, so that it may hold a question mark itself.
func ParseDSN(dsn string) (Config, error) {
	path, query, _ := strings.Cut(dsn, "?")
	path, err := parsePath(path)
	if err != nil {
		return Config{}, err
	}
	options, err := url.ParseQuery(query)
	if err != nil {
		// The parser's own message would quote the text, which may be a password.
		err := sqlerr.New(sqlerr.InvalidParameterValue, "the options of the data source are not a valid URL query")
		return Config{}, sqlerr.Hinted(err, "separate them with & and percent-encode their values")
	}
	config, given := Config{Path: path}, map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		own := ownOptionName(name)
		set, known := dsnOptions[own]
		if !known {
			set, known = postgresOption(own)
		}
		if !known {
			err := sqlerr.New(sqlerr.InvalidParameterValue, "unknown option %q in the data source", name)
			err.Hint = "the options are " + strings.Join(slices.Sorted(maps.Keys(dsnOptions)), ", ")
			return Config{}, sqlerr.Suggest(err, name, maps.Keys(dsnOptions))
		}
		if len(options[name]) > 1 || given[own] {
			return Config{}, sqlerr.New(sqlerr.InvalidParameterValue, "option %q is given more than once", name)
		}
		text := options[name][0]
		given[own] = true
		if wanted := set(&config, text); wanted != "" {
			return Config{}, sqlerr.New(sqlerr.InvalidParameterValue, "invalid value %q for option %q: it takes %s", text, name, wanted)
		}
	}
	if err := config.validate(); err != nil {
		return Config{}, err
	}
	return config, nil
}

// isConnectionString reports whether text is PostgreSQL's "host=... dbname=...". Taken for
// a path, it would make a file with the password in its name.
func isConnectionString(text string) bool {
	keyword, _, found := strings.Cut(text, "=")
	return found && slices.Contains([]string{"host", "hostaddr", "port", "dbname", "user", "password", "sslmode"}, strings.TrimSpace(keyword))
}

func parsePath(text string) (string, error) {
	path, isURL := strings.CutPrefix(text, "file:")
	if !isURL {
		if scheme, _, found := strings.Cut(text, "://"); found && len(scheme) > 1 && !strings.ContainsAny(scheme, `/\`) {
			return "", sqlerr.New(sqlerr.InvalidParameterValue, "the data source is a %s URL, not a file's path", scheme)
		}
		if isConnectionString(text) {
			err := sqlerr.New(sqlerr.InvalidParameterValue, "the data source is a PostgreSQL connection string, not a file's path")
			return "", sqlerr.Hinted(err, "write app.db?user=NAME&password=TEXT, or put ./ before a file of that name")
		}
		return text, nil
	}
	if rest, hasHost := strings.CutPrefix(path, "//"); hasHost {
		if path = strings.TrimPrefix(rest, "localhost"); !strings.HasPrefix(path, "/") {
			err := sqlerr.New(sqlerr.InvalidParameterValue, "the data source %q names a host", text)
			return "", sqlerr.Hinted(err, "write file:relative/path or file:///absolute/path")
		}
		if filepath.VolumeName(path[1:]) != "" {
			path = path[1:]
		}
	}
	path, err := url.PathUnescape(path)
	if err != nil {
		return "", sqlerr.Wrap(err, sqlerr.InvalidParameterValue, "invalid path in the data source")
	}
	if strings.HasPrefix(path, namedMemoryPrefix) {
		path = "./" + path
	}
	return path, nil
}

// dsnOptions set a field from an option's text. One that refuses the text returns what it takes instead.
var dsnOptions = map[string]func(c *Config, text string) (wanted string){
	"durability": func(c *Config, text string) string {
		return choose(&c.Durability, text, map[string]Durability{"strict": Strict, "relaxed": Relaxed})
	},
	"dialect": func(c *Config, text string) string {
		return choose(&c.Dialect, text, map[string]Dialect{"solid": Solid, "postgres": Postgres})
	},
	"mode": func(c *Config, text string) string {
		return choose(&c.Mode, text, map[string]Mode{"ro": ReadOnly, "rw": ReadWrite, "rwc": ReadWriteCreate})
	},
	"cache_size":  func(c *Config, text string) string { return setSize(&c.CacheBytes, text) },
	"work_memory": func(c *Config, text string) string { return setSize(&c.WorkMemoryBytes, text) },
	"lock_timeout": func(c *Config, text string) string {
		limit, err := time.ParseDuration(strings.Replace(text, "min", "m", 1)) // PostgreSQL's unit
		if err != nil || limit < 0 {
			return "a duration such as 30s or 500ms, or 0 for no limit"
		}
		if c.LockTimeout = limit; limit == 0 {
			c.LockTimeout = -1
		}
		return ""
	},
	"timezone": func(c *Config, text string) string {
		// In a URL query an unescaped plus sign reads as a blank.
		zone, err := value.LookupZone(strings.ReplaceAll(text, " ", "+"))
		if c.TimeZone = zone; err != nil {
			return "a name such as Europe/Warsaw or an offset such as -05:00"
		}
		return ""
	},
	"user":     func(c *Config, text string) string { c.User = text; return "" },
	"password": func(c *Config, text string) string { c.Password = text; return "" },
	"catalog":  func(c *Config, text string) string { c.Catalog = text; return "" },
	"schema":   func(c *Config, text string) string { c.Schema = text; return "" },
}

func choose[T any](field *T, text string, choices map[string]T) (wanted string) {
	choice, known := choices[strings.ToLower(text)]
	if *field = choice; !known {
		return strings.Join(slices.Sorted(maps.Keys(choices)), " or ")
	}
	return ""
}

func setSize(field *int64, text string) (wanted string) {
	bytes, ok := settings.ParseSize(text, 1)
	if *field = bytes; !ok || bytes == 0 {
		return "a size such as 64MB"
	}
	return ""
}
