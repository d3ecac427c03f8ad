package continuous

import (
	"iter"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// wholeRowWords are the functions that make JSON of a table's whole row.
const wholeRowWords = `row_to_json to_json to_jsonb json_agg jsonb_agg json_object_agg jsonb_object_agg
	json_build_object jsonb_build_object json_build_array jsonb_build_array`

// MayReadWholeRows reports whether the result of stored SQL may change when a table gains, loses or
// renames a column that the SQL does not name. It goes by words, so it errs towards true.
func MayReadWholeRows(schema *catalog.Snapshot, source *catalog.Source) bool {
	for s := range withViews(schema, source) {
		if mentions(s.Text, wholeRowWords) {
			return true
		}
	}
	return false
}

// withViews yields stored SQL, and then the query of each view that it reads, directly or through others.
func withViews(schema *catalog.Snapshot, source *catalog.Source) iter.Seq[*catalog.Source] {
	return func(yield func(*catalog.Source) bool) {
		seen := make(map[catalog.ID]bool)
		for queue, i := []*catalog.Source{source}, 0; i < len(queue) && yield(queue[i]); i++ {
			for _, pin := range queue[i].Pins {
				if view, ok := schema.Get(pin.Object).(*catalog.View); ok && !seen[pin.Object] {
					seen[pin.Object], queue = true, append(queue, &view.Query)
				}
			}
		}
	}
}

// mentions reports whether SQL has one of a list of words or operators, outside its strings.
func mentions(text, list string) bool {
	words, scanner := strings.Fields(list), parser.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if token.Kind != parser.String && slices.Contains(words, strings.ToLower(token.Text)) {
			return true
		}
	}
	return false
}
