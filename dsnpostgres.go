package solidgo

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/session/settings"
)

// This file reads the options that data sources written for PostgreSQL's drivers have.

var optionAliases = map[string]string{
	"time_zone": "timezone", "dbname": "catalog", "database": "catalog", "currentschema": "search_path", "applicationname": "application_name",
}

// ownOptionName returns the name of an option in lower case, with an alias resolved.
func ownOptionName(name string) string {
	name = strings.ToLower(name)
	if own, isAlias := optionAliases[name]; isAlias {
		return own
	}
	return name
}

// postgresOption returns how to read an option that is not SolidGo's own, as dsnOptions do.
func postgresOption(name string) (set func(c *Config, text string) (wanted string), known bool) {
	switch name {
	case "options":
		return setCommandLine, true
	case "sslmode":
		return func(_ *Config, text string) string {
			if !slices.Contains([]string{"disable", "allow", "prefer"}, text) {
				return "disable, allow or prefer, as there is no network connection to encrypt"
			}
			return ""
		}, true
	case "connect_timeout", "statement_cache_capacity", "description_cache_capacity":
		// These and the next tune a network protocol, and so have nothing to change.
		return func(_ *Config, text string) string {
			if _, err := strconv.ParseUint(text, 10, 32); err != nil {
				return "a whole number"
			}
			return ""
		}, true
	case "default_query_exec_mode", "binary_parameters", "disable_prepared_binary_result":
		return func(*Config, string) string { return "" }, true
	}
	return func(c *Config, text string) string {
		c.addSetting(name, text)
		return ""
	}, settings.IsSetting(name)
}

func (c *Config) addSetting(name, text string) {
	if c.settings == nil {
		c.settings = map[string]string{}
	}
	c.settings[name] = text
}

// setCommandLine reads "-c name=value --name=value", in which a backslash keeps a blank in a value.
func setCommandLine(c *Config, text string) (wanted string) {
	const blank = "\x00"
	for word := range strings.FieldsSeq(strings.NewReplacer(`\\`, `\`, `\ `, blank).Replace(text)) {
		if word == "-c" {
			continue
		}
		name, setting, found := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(word, "-c"), "--"), "=")
		if name = strings.ToLower(strings.ReplaceAll(name, "-", "_")); !found || !settings.IsSetting(name) {
			return "settings in the form -c name=value"
		}
		c.addSetting(name, strings.ReplaceAll(setting, blank, " "))
	}
	return ""
}

// assignments returns the settings in the order of their names.
func (c Config) assignments() (list []settings.Assignment) {
	if len(c.settings) == 0 {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(c.settings)) {
		list = append(list, settings.Assignment{Name: strings.ToLower(name), Text: c.settings[name]})
	}
	return list
}
