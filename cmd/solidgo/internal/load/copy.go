package load

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/value"
)

// EndOfRows is the line that follows the rows of a COPY.
const EndOfRows = bulk.EndMarker

// AppendRow appends a row as COPY reads it.
func AppendRow(line []byte, row []value.Value, columns []*catalog.Column) []byte {
	for i, column := range columns {
		if i > 0 {
			line = append(line, '\t')
		}
		if row[i].IsNull() {
			line = append(line, `\N`...)
			continue
		}
		line = bulk.AppendField(line, []byte(value.Format(row[i], column.Type, nil)))
	}
	return append(line, '\n')
}
