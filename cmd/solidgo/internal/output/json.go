package output

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/solidgo/solidgo/internal/value"
)

// printJSON prints an array with an object on each line. After an error it is left open, so that it does not pass for the whole result.
func (p *Printer) printJSON(result Result) error {
	var line jsonLine
	line.encoder, line.zone = json.NewEncoder(&line.Buffer), result.Zone
	line.encoder.SetEscapeHTML(false)
	keys, taken := make([]string, len(result.Columns)), make(map[string]bool)
	for i, column := range result.Columns {
		keys[i] = column.Name
		for n := 2; taken[keys[i]]; n++ {
			keys[i] = fmt.Sprintf("%s_%d", column.Name, n)
		}
		taken[keys[i]] = true
	}
	opening, closing := "[\n{", "[]\n"
	err := result.Each(func(row []value.Value) error {
		line.WriteString(opening)
		opening, closing = ",\n{", "\n]\n"
		for i, v := range row {
			if i > 0 {
				line.WriteByte(',')
			}
			line.writeText(keys[i])
			line.WriteByte(':')
			line.writeValue(v, result.Columns[i].Type)
		}
		line.WriteByte('}')
		_, err := line.WriteTo(p.out)
		return err
	})
	if err == nil {
		_, err = p.out.WriteString(closing)
	}
	return err
}

type jsonLine struct {
	bytes.Buffer
	encoder *json.Encoder
	zone    *time.Location
}

func (l *jsonLine) writeText(text string) {
	if l.encoder.Encode(text) == nil {
		l.Truncate(l.Len() - 1) // the encoder's line feed
	}
}

func (l *jsonLine) writeValue(v value.Value, t value.Type) {
	switch kind := v.Kind(); {
	case kind == value.Null:
		l.WriteString("null")
	case kind == value.Array:
		l.WriteByte('[')
		for i, element := range v.Elements() {
			if i > 0 {
				l.WriteByte(',')
			}
			l.writeValue(element, t.Element())
		}
		l.WriteByte(']')
	case kind.IsJSON():
		if json.Compact(&l.Buffer, []byte(v.Text())) != nil {
			l.WriteString(v.Text())
		}
	case kind == value.Double && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)):
		l.writeText(value.Format(v, t, nil))
	case kind == value.Bool, kind.IsNumeric():
		l.WriteString(value.Format(v, t, nil))
	default:
		l.writeText(value.Format(v, t, l.zone))
	}
}
