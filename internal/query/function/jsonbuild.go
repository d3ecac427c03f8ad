package function

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

func jsonBuilders() []scalarRow {
	rows := []scalarRow{
		bound("array_to_json(T[], bool?) json", building(value.JSON, (*jsonWriter).arrayInLines)).inZone(),
		bound("row_to_json(text, any...) json", building(value.JSON, compactObject.write)).takingNulls().inZone(),
	}
	for j, kind := range map[string]value.Kind{"json": value.JSON, "jsonb": value.JSONB} {
		rows = append(rows,
			bound("to_"+j+"(any) "+j, building(kind, (*jsonWriter).first)).inZone(),
			bound(j+"_build_array(any...?) "+j, building(kind, (*jsonWriter).array)).takingNulls().inZone(),
			bound(j+"_build_object(any...?) "+j, building(kind, spacedObject.write)).takingNulls().inZone(),
			strict(j+"_object(text[], text[]?) "+j, objectFromArrays(kind)))
	}
	return rows
}

func jsonAggregates() []aggregateRow {
	var rows []aggregateRow
	for j, kind := range map[string]value.Kind{"json": value.JSON, "jsonb": value.JSONB} {
		collect := func(ctx *Context, types []value.Type) State {
			return &jsonAgg{jsonWriter{ctx: ctx}, types, kind, len(types) == 1 && types[0].Kind == value.Array}
		}
		rows = append(rows,
			aggregate(j+"_agg(any) "+j, collect).collecting(),
			aggregate(j+"_object_agg(any, any) "+j, collect).collecting())
	}
	return rows
}

// jsonWriter spells SQL values as JSON, with the spacing that PostgreSQL's json type shows.
type jsonWriter struct {
	boundedBuffer
	ctx *Context
}

func building(kind value.Kind, write func(w *jsonWriter, args []value.Value, types []value.Type)) funcBinder {
	return func(types []value.Type) Func {
		return func(ctx *Context, args []value.Value) (value.Value, error) {
			w := jsonWriter{ctx: ctx}
			if write(&w, args, types); w.err != nil {
				return null, w.err
			}
			return jsonValue(w.text(), kind)
		}
	}
}

// jsonValue checks the depth and length of a text that was put together here.
func jsonValue(text string, kind value.Kind) (value.Value, error) {
	if kind == value.JSON {
		return value.NewJSON(text), jsondoc.Validate(text)
	}
	text, err := jsondoc.Normal(text)
	if err == nil {
		err = value.CheckLength(int64(len(text)))
	}
	return value.NewJSONB(text), err
}

func (w *jsonWriter) first(args []value.Value, types []value.Type) { w.value(args[0], types[0]) }

func (w *jsonWriter) value(v value.Value, t value.Type) {
	switch kind := v.Kind(); {
	case kind == value.Null:
		w.add("null")
	case kind.IsJSON():
		w.add(v.Text())
	case kind == value.Array:
		w.elements(v, t, ",")
	case kind == value.Bool, kind.IsNumeric() && (kind != value.Double || isFinite(v.Float())):
		w.add(castText(w.ctx, v, t))
	default:
		w.quoted(v, t)
	}
}

// arrayInLines writes an array, with a line for each element if the second argument is true.
func (w *jsonWriter) arrayInLines(args []value.Value, types []value.Type) {
	comma := ","
	if len(args) > 1 && args[1].Bool() {
		comma = ",\n "
	}
	w.elements(args[0], types[0], comma)
}

func (w *jsonWriter) elements(array value.Value, t value.Type, comma string) {
	w.add("[")
	for i, element := range array.Elements() {
		if i > 0 {
			w.add(comma)
		}
		w.value(element, t.Element())
	}
	w.add("]")
}

// quoted writes v as a string, and a timestamp in the form of ISO 8601.
func (w *jsonWriter) quoted(v value.Value, t value.Type) {
	text := castText(w.ctx, v, t)
	if t.Padded {
		text = value.Format(v, t, nil)
	}
	if v.Kind().IsTimestamp() {
		text = strings.Replace(text, " ", "T", 1)
	}
	if v.Kind() == value.TimestampTZ {
		if instant, _ := strings.CutSuffix(text, " BC"); instant[len(instant)-3] != ':' {
			text = instant + ":00" + text[len(instant):]
		}
	}
	if w.err == nil {
		w.bytes = jsondoc.AppendString(w.bytes, text)
		w.err = value.CheckLength(int64(len(w.bytes)))
	}
}

func (w *jsonWriter) key(v value.Value, t value.Type) {
	switch kind := v.Kind(); {
	case w.err != nil:
	case kind == value.Null:
		w.err = invalidArgument("null value not allowed for object key")
	case kind == value.Array, kind.IsJSON():
		w.err = invalidArgument("key value must be scalar, not array or json")
	default:
		w.quoted(v, t)
	}
}

func (w *jsonWriter) array(args []value.Value, types []value.Type) {
	w.add("[")
	for i, v := range args {
		if i > 0 {
			w.add(", ")
		}
		w.value(v, types[i])
	}
	w.add("]")
}

type objectStyle struct{ colon, comma string }

var (
	spacedObject  = objectStyle{" : ", ", "}
	compactObject = objectStyle{":", ","}
)

// write makes an object of alternating keys and values.
func (s objectStyle) write(w *jsonWriter, args []value.Value, types []value.Type) {
	if len(args)%2 != 0 {
		w.err = sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "argument list must have even number of elements"), "give keys and values in turn")
		return
	}
	w.add("{")
	for i := 0; i < len(args); i += 2 {
		if i > 0 {
			w.add(s.comma)
		}
		w.key(args[i], types[i])
		w.add(s.colon)
		w.value(args[i+1], types[i+1])
	}
	w.add("}")
}

func objectFromArrays(kind value.Kind) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		const arraySubscriptError = "2202E"
		pairs := args[0].Elements()
		if len(args) > 1 {
			keys, values := pairs, args[1].Elements()
			if len(keys) != len(values) {
				return null, sqlerr.New(arraySubscriptError, "mismatched array dimensions")
			}
			pairs = nil
			for i, key := range keys {
				pairs = append(pairs, key, values[i])
			}
		}
		if len(pairs)%2 != 0 {
			return null, sqlerr.New(arraySubscriptError, "array must have even number of elements")
		}
		return building(kind, spacedObject.write)(make([]value.Type, len(pairs)))(ctx, pairs)
	}
}

// jsonAgg is the state of json_agg and json_object_agg. It holds the elements of the
// array, or the members of the object, without the brackets.
type jsonAgg struct {
	jsonWriter
	types []value.Type
	kind  value.Kind
	// linePerElement starts a line for each element after the first, as PostgreSQL does for arrays and rows.
	linePerElement bool
}

// OfRows returns json_agg for an argument that is a row made into an object.
func (a *Aggregate) OfRows() *Aggregate {
	ofRows := *a
	ofRows.New = func(ctx *Context) State { return &jsonAgg{jsonWriter{ctx: ctx}, a.Args, value.JSON, true} }
	return &ofRows
}

func (c *jsonAgg) separate(startsLine bool) {
	if len(c.bytes) == 0 {
		return
	}
	if c.add(", "); startsLine && c.linePerElement {
		c.add("\n ")
	}
}

func (c *jsonAgg) Add(args []value.Value) error {
	if c.separate(!args[0].IsNull()); len(args) > 1 {
		c.key(args[0], c.types[0])
		c.add(spacedObject.colon)
	}
	c.value(args[len(args)-1], c.types[len(args)-1])
	return c.err
}

func (c *jsonAgg) Merge(other State) error {
	if o := other.(*jsonAgg); len(o.bytes) > 0 {
		c.separate(!strings.HasPrefix(o.text(), "null"))
		c.add(o.text())
	}
	return c.err
}

func (c *jsonAgg) Result() (value.Value, error) {
	if len(c.bytes) == 0 {
		return null, nil
	}
	parts := []string{"[", c.text(), "]"}
	if len(c.types) > 1 {
		parts[0], parts[2] = "{ ", " }"
	}
	whole, err := join(parts, "")
	if err != nil {
		return null, err
	}
	return jsonValue(whole.Text(), c.kind)
}
