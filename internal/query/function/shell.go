package function

import (
	"encoding/json"

	"github.com/solidgo/solidgo/internal/catalog/systable/describe"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// shellFunctions tell the shell what it needs to know of a database, which may be behind a server.
func shellFunctions() []scalarRow {
	return []scalarRow{
		fromCatalog("solidgo_describe(text) json", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			text, err := json.Marshal(describe.Object(r, args[0].Text()))
			return value.NewJSON(string(text)), err
		}),
		fromCatalog("solidgo_dialect() text", func(r *reader.Reader, _ []value.Value) (value.Value, error) {
			return textResult(r.Dialect.String())
		}),
	}
}
