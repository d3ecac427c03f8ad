package continuous

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// correctedWords are the words and operators by which SQL reaches something that the first release computed wrongly.
const correctedWords = ` to_char to_date to_timestamp to_number
	zone timezone timestamptz make_timestamptz date_trunc
	^ power pow sqrt ln log log10 sinh cosh similar_to_escape
	variance var_pop var_samp stddev stddev_pop stddev_samp ntile json_agg
	#> #>> json_extract_path json_extract_path_text jsonb_extract_path jsonb_extract_path_text
	distinct `

// correctedLiteralParts are the same for the strings that may be read as a TIMESTAMPTZ.
var correctedLiteralParts = [...]string{"msk", "allballs", "z+", "z-"}

// IsOutdated reports whether rows may have been computed or checked by stored SQL under results that
// have been corrected since. It goes by the words of the text and of its views, so it errs towards true.
func IsOutdated(schema *catalog.Snapshot, source *catalog.Source) bool {
	if source == nil || !source.FirstRelease {
		return false
	}
	seen := make(map[catalog.ID]bool)
	for queue, i := []*catalog.Source{source}, 0; i < len(queue); i++ {
		if mentionsCorrected(queue[i].Text) {
			return true
		}
		for _, pin := range queue[i].Pins {
			if view, ok := schema.Get(pin.Object).(*catalog.View); ok && !seen[pin.Object] {
				seen[pin.Object], queue = true, append(queue, &view.Query)
			}
		}
	}
	return false
}

func mentionsCorrected(text string) bool {
	words, scanner := strings.Fields(correctedWords), parser.NewScanner(text)
	for previous := ""; ; {
		token := scanner.Next()
		switch folded := strings.ToLower(token.Text); {
		case token.Kind == parser.EOF:
			return false
		case token.Kind == parser.String:
			if slices.ContainsFunc(correctedLiteralParts[:], func(part string) bool { return strings.Contains(folded, part) }) {
				return true
			}
		case text[token.Pos] == '[', previous == "->" || previous == "->>", slices.Contains(words, folded): // a key in quotes has always been found
			return true
		}
		previous = token.Text
	}
}
