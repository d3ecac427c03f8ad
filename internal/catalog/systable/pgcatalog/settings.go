package pgcatalog

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func settingViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_settings", Fill: fillSettings, Columns: `name setting unit category short_desc extra_desc context vartype source
			min_val max_val enumvals:text[] boot_val reset_val sourcefile sourceline:int pending_restart:bool=f`},
	}
}

// mixedCaseSettings are the settings that PostgreSQL does not name in lower case.
var mixedCaseSettings = map[string]string{"datestyle": "DateStyle", "intervalstyle": "IntervalStyle", "timezone": "TimeZone"}

func fillSettings(r *reader.Reader) {
	for _, s := range r.Host.Settings() {
		setting, unit := inBaseUnit(s.Name, s.Value)
		initial, _ := inBaseUnit(s.Name, s.Initial)
		kind := "string"
		if _, err := strconv.Atoi(setting); err == nil {
			kind = "integer"
		} else if setting == "on" || setting == "off" {
			kind = "bool"
		}
		r.Add().Text("name", cmp.Or(mixedCaseSettings[s.Name], s.Name)).Set("setting", value.NewText(setting)).Text("unit", unit).
			Text("context", reader.Either(s.Fixed, "internal", "user")).Text("vartype", kind).
			Text("source", reader.Either(s.Value == s.Initial, "default", "session")).
			Set("boot_val", value.NewText(initial)).Set("reset_val", value.NewText(initial))
	}
}

// units gives, for each unit that a setting may be shown in, its base unit and how many of those it is.
var units = map[string]struct {
	base  string
	scale int64
}{
	"ms": {"ms", 1}, "s": {"ms", 1e3}, "min": {"ms", 60e3}, "h": {"ms", 3600e3}, "d": {"ms", 86400e3},
	"kb": {"kB", 1}, "mb": {"kB", 1 << 10}, "gb": {"kB", 1 << 20}, "tb": {"kB", 1 << 30},
}

// inBaseUnit returns a size in kilobytes, a time in milliseconds, and any other setting as SHOW has it.
func inBaseUnit(name, shown string) (setting, unit string) {
	suffix := strings.TrimLeft(shown, "-0123456789")
	n, err := strconv.ParseInt(strings.TrimSuffix(shown, suffix), 10, 64)
	if suffix == "" && strings.HasSuffix(name, "_timeout") {
		suffix = "ms"
	}
	if u, known := units[strings.ToLower(suffix)]; known && err == nil && name != "application_name" && !strings.Contains(name, ".") {
		return strconv.FormatInt(n*u.scale, 10), u.base
	}
	return shown, ""
}
