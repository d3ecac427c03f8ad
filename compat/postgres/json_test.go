//go:build unix

package postgres

import (
	"fmt"
	"strings"
	"testing"
)

var (
	documents = []string{
		`null`, `true`, `1`, `-1.50`, `1e2`, `"a"`, `"1"`, `[]`, `{}`, `[null]`, `["a","b","a"]`, `[1,[2,3],{"a":1}]`, `[[1,2],[]]`,
		`{"a":1,"b":null}`, `{"a":{"b":[1,null,{"c":null}]},"1":"x","":0}`, ` { "b" : 1 , "a":[ 1 ,2], "b":2.0 } `, `{"0":[0,1],"-1":{}}`,
	}
	jsonKeys  = []string{"0", "1", "-1", "7", "'a'", "'1'", "'-1'", "' 1'", "'1 '", "'+1'", "''", "'0'::text", "NULL::text"}
	jsonPaths = []string{"{}", "{a}", "{0}", "{-1}", "{1,0}", `{1," 1"}`, "{a,b,2,c}", "{a,b,-9}", "{9}", "{a,NULL}", "{x,y}"}
)

// TestJSONOperations applies each operation to each shape of document, as JSON and as JSONB.
func TestJSONOperations(t *testing.T) {
	t.Parallel()
	both := newPair(t)
	for _, kind := range []string{"json", "jsonb"} {
		for _, text := range documents {
			// In a form, $ is the document, KIND its type, and _ each of the operands.
			each := func(operands []string, forms ...string) {
				for _, form := range forms {
					for _, operand := range operands {
						form := strings.NewReplacer("$", fmt.Sprintf("('%s'::%s)", text, kind), "KIND", kind, " _", " "+operand, "'_", "'"+operand).Replace(form)
						both.compare(form)
					}
				}
			}
			each([]string{""}, "KIND_typeof($)", "KIND_array_length($)", "KIND_strip_nulls($)", "jsonb_pretty($)", "to_jsonb($)", "KIND_build_array($)",
				"SELECT string_agg(key || value, ',') FROM KIND_each_text($)", "SELECT KIND_agg(value) FROM KIND_array_elements($)")
			each(jsonKeys, "$ -> _", "$ ->> _", "$[ _]", "$[ _][0]", "$ - _", "$ ? _", "KIND_extract_path($, _)")
			each(jsonPaths, "$ #> '_'", "$ #>> '_'", "$ #- '_'", "$ ?| '_'", "$ ?& '_'", "$ - '_'::text[]",
				"jsonb_set($, '_', '5')", "jsonb_set($, '_', '5', false)", "jsonb_insert($, '_', '5')", "jsonb_insert($, '_', '5', true)")
			each(documents, "$ @> '_'", "$ || '_'::jsonb", "$ < '_'::jsonb", "$ = '_'::jsonb")
		}
	}
}
