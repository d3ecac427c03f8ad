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

// inBaseUnit returns a size in kilobytes, a time in milliseconds, and any other setting as SHOW has it.
func inBaseUnit(name, shown string) (setting, unit string) {
	var scales map[string]int64
	switch {
	case strings.HasSuffix(name, "_timeout"):
		unit, scales = "ms", map[string]int64{"": 1, "ms": 1, "s": 1e3, "min": 60e3, "h": 3600e3, "d": 86400e3}
	case strings.HasPrefix(name, "work_mem"):
		unit, scales = "kB", map[string]int64{"kb": 1, "mb": 1 << 10, "gb": 1 << 20, "tb": 1 << 30}
	}
	suffix := strings.TrimLeft(shown, "0123456789")
	n, err := strconv.ParseInt(strings.TrimSuffix(shown, suffix), 10, 64)
	if scale := scales[strings.ToLower(suffix)]; err == nil && scale != 0 {
		return strconv.FormatInt(n*scale, 10), unit
	}
	return shown, ""
}
