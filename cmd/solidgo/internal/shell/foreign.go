package shell

import (
	"cmp"
	"regexp"
	"strings"
)

// equivalents gives this shell's command for one of SQLite's or MySQL's.
var equivalents = map[string]string{
	".tables": `\dt`, ".schema": `\d NAME, or solidgo dump --schema-only`, ".indexes": `\di`, ".indices": `\di`, ".databases": `\l`,
	".import": `\copy or solidgo import`, ".dump": "solidgo dump", ".backup": "solidgo backup", ".read": `\i`, ".output": `\o`, ".once": `\g FILE`,
	".mode": `\format or \x`, ".headers": `\t`, ".nullvalue": `\pset null`, ".timer": `\timing`, ".help": `\?`, ".quit": `\q`, ".exit": `\q`,
	"show tables": `\dt`, "show databases": `\l`, "show schemas": `\dn`, "show users": `\du`, "show columns": `\d NAME`,
	"show create": `\d NAME`, "show index": `\di`, "show indexes": `\di`, "describe": `\d NAME`, "desc": `\d NAME`, "use": `\c NAME`,
}

var firstWords = regexp.MustCompile(`^(\.?\w+)(?:\s+(\w+))?`)

// equivalent returns what to type in place of input that was meant for another shell, if it is such.
func equivalent(input string) string {
	words := firstWords.FindStringSubmatch(input)
	if words == nil {
		return ""
	}
	return cmp.Or(equivalents[strings.ToLower(words[1]+" "+words[2])], equivalents[strings.ToLower(words[1])])
}
