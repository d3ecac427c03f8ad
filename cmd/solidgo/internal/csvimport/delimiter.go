package csvimport

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

const (
	delimiters    = ",;\t|"
	maxTitleLines = 20
)

// commonWidth returns the width that most records have, of those above one, and how many have it.
func commonWidth(records []record, widthOf func([]field) int) (width, count int) {
	counts := make(map[int]int)
	for _, r := range records {
		n := widthOf(r.fields)
		if counts[n]++; n > 1 && (counts[n] > count || counts[n] == count && n > width) {
			width, count = n, counts[n]
		}
	}
	return width, count
}

// endsInStrayQuote reports a sign that a line was cut in the wrong place.
func endsInStrayQuote(f field) bool {
	return !f.quoted && strings.HasSuffix(f.text, `"`) && strings.Count(f.text, `"`)%2 == 1
}

// chooseDelimiter takes the one that cuts the most lines into the same number of fields, starting the earliest.
func (s sample) chooseDelimiter() (rune, error) {
	best, rival, bestScore, bestWidth, bestLine := ',', rune(0), 0, 0, 0
	for _, delimiter := range delimiters {
		records := withoutBlanks(s.parse(delimiter))
		start := slices.IndexFunc(records, func(r record) bool { return len(r.fields) > 1 })
		width, _ := commonWidth(records, func(fields []field) int { return len(fields) })
		score := 0
		for _, r := range records {
			if len(r.fields) > 1 && !slices.ContainsFunc(r.fields, endsInStrayQuote) {
				if score++; len(r.fields) == width {
					score++
				}
			}
		}
		switch {
		case start < 0 || start > 0 && score <= max(2, len(records)-start) || start > maxTitleLines: // a column of text that holds the character here and there
		case score > bestScore || score == bestScore && width > bestWidth:
			best, rival, bestScore, bestWidth, bestLine = delimiter, 0, score, width, records[start].line
		case score == bestScore && width == bestWidth:
			rival = delimiter
		}
	}
	if rival != 0 {
		return 0, textfile.Errorf(bestLine, "both %q and %q could separate the fields; choose with --delimiter", best, rival)
	}
	return best, nil
}
