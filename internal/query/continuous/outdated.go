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

// Some large floats are spelled in other digits than the first release gave. That concerns SQL which
// has a float, as a column or by one of floatWords, and also one of spellingWords.
const (
	floatWords    = `real float float4 float8 double`
	spellingWords = `:: cast convert || concat concat_ws format quote_literal quote_nullable array_to_string array_to_json`
)

// correctedLiteralParts are like correctedWords, for the strings that may be read as a TIMESTAMPTZ.
var correctedLiteralParts = [...]string{"msk", "allballs", "z+", "z-", "gmt+", "gmt-", "utc+", "utc-"}

// IsOutdated reports whether rows may have been computed or checked by stored SQL under results that
// have been corrected since. It goes by the words of the text and of its views, so it errs towards true.
func IsOutdated(schema *catalog.Snapshot, source *catalog.Source) bool {
	if source == nil || !source.FirstRelease {
		return false
	}
	var floats, spells bool
	for s := range withViews(schema, source) {
		if mentionsCorrected(s.Text) || mentions(s.Text, wholeRowWords) {
			return true
		}
		floats = floats || mentions(s.Text, floatWords) || readsFloat(schema, s)
		spells = spells || mentions(s.Text, spellingWords)
	}
	return floats && spells
}

// readsFloat reports whether stored SQL reads a column of floats.
func readsFloat(schema *catalog.Snapshot, source *catalog.Source) bool {
	return slices.ContainsFunc(source.Dependencies(), func(used catalog.Dependency) bool {
		t := schema.Table(used.Object)
		if t == nil || t.Position(used.Column) < 0 {
			return false
		}
		typ := t.Column(used.Column).Type
		return typ.Kind.IsFloat() || typ.Elem.IsFloat()
	})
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

// OutdatedColumns lists the hidden columns, of an index's keys and predicate, whose expressions are outdated.
func OutdatedColumns(schema *catalog.Snapshot, t *catalog.Table, index *catalog.Index) (columns []catalog.ColumnID) {
	for i := range t.Columns {
		c := &t.Columns[i]
		isKey := func(key catalog.IndexKey) bool { return key.Column == c.ID }
		if c.Hidden && (c.ID == index.Predicate || slices.ContainsFunc(index.Keys, isKey)) && IsOutdated(schema, c.Generated) {
			columns = append(columns, c.ID)
		}
	}
	return columns
}
