package sqltest

import (
	"slices"
	"strings"
	"testing"
)

func TestLoops(t *testing.T) {
	records, err := parse(`foreach x | y
1 | one
2 | two

foreach z
a
${y}

when z two
blocks
endwhen
statement ok
${x}${z}

endforeach
endforeach`)
	var got []string
	for _, r := range records {
		if r.blocks {
			r.sql += " blocks"
		}
		got = append(got, r.sql)
	}
	if want := []string{"1a", "1one", "2a", "2two blocks"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestMalformedLoops(t *testing.T) {
	for text, want := range map[string]string{
		"foreach x\n1\n\nreopen":         "no endforeach",
		"foreach x\n\nendforeach":        "no rows",
		"foreach x | y\n1\n\nendforeach": "1 values for 2",
		"when x 1\nendwhen":              "needs a variable",
		"endwhen":                        "unknown record",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
