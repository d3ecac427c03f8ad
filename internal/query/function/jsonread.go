package function

import (
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

// jsonReaders work on the text without building a tree. Any part of a JSONB
// text is itself in normal form.
func jsonReaders() []scalarRow {
	var rows []scalarRow
	for _, j := range []string{"jsonb", "json"} {
		child := findChild
		if j == "jsonb" {
			child = findChildOrScalar
		}
		for _, key := range []string{"text", "int", "unknown"} {
			rows = append(rows,
				strict("subscript("+j+", "+key+") "+j, finding(findSubscript, jsonLike)),
				strict("->("+j+", "+key+") "+j, finding(child, jsonLike)),
				strict("->>("+j+", "+key+") text", finding(child, jsonText)))
		}
		rows = append(rows,
			strict("#>("+j+", text[]) "+j, finding(findPath, jsonLike)),
			strict("#>>("+j+", text[]) text", finding(findPath, jsonText)),
			strict(j+"_extract_path("+j+", text...) "+j, finding(followPath, jsonLike)),
			strict(j+"_extract_path_text("+j+", text...) text", finding(followPath, jsonText)),
			strict(j+"_typeof("+j+") text", textFunction(func(s string) string { return jsondoc.KindOf(s).String() })),
			strict(j+"_array_length("+j+") int", jsonArrayLength))
	}
	return append(rows,
		strict("@> jsonb_contains(jsonb, jsonb) bool", jsonContains),
		strict("<@ jsonb_contained(jsonb, jsonb) bool", swapped(jsonContains)),
		strict("? jsonb_exists(jsonb, text) bool", func(_ *Context, args []value.Value) (value.Value, error) {
			return boolResult(hasKey(args[0].Text(), args[1].Text()))
		}),
		strict("?| jsonb_exists_any(jsonb, text[]) bool", hasKeys(true)),
		strict("?& jsonb_exists_all(jsonb, text[]) bool", hasKeys(false)))
}

func jsonTables() []tableRow {
	var rows []tableRow
	for _, j := range []string{"jsonb", "json"} {
		rows = append(rows,
			tableRow{signature: j + "_each(" + j + ") key text, value " + j, open: expanding(jsondoc.Object, jsonLike)},
			tableRow{signature: j + "_each_text(" + j + ") key text, value text", open: expanding(jsondoc.Object, jsonText)},
			tableRow{signature: j + "_object_keys(" + j + ") text", open: expanding(jsondoc.Object, nil)},
			tableRow{signature: j + "_array_elements(" + j + ") value " + j, open: expanding(jsondoc.Array, jsonLike)},
			tableRow{signature: j + "_array_elements_text(" + j + ") value text", open: expanding(jsondoc.Array, jsonText)})
	}
	return rows
}

// jsonOutput makes a result of raw, which is a part of document.
type jsonOutput func(document value.Value, raw string) value.Value

func jsonLike(document value.Value, raw string) value.Value {
	if document.Kind() == value.JSONB {
		return value.NewJSONB(raw)
	}
	return value.NewJSON(raw)
}

func jsonText(_ value.Value, raw string) value.Value {
	switch jsondoc.KindOf(raw) {
	case jsondoc.Null:
		return null
	case jsondoc.String:
		return value.NewText(jsondoc.Unquote(raw))
	}
	return value.NewText(raw)
}

func finding(find func(text string, keys []value.Value) (raw string, ok bool), output jsonOutput) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		if raw, ok := find(args[0].Text(), args[1:]); ok {
			return output(args[0], raw), nil
		}
		return null, nil
	}
}

func findChild(text string, keys []value.Value) (string, bool) {
	switch key := keys[0]; key.Kind() {
	case value.BigInt:
		return jsondoc.Element(text, int(max(min(key.Int(), value.MaxLength), -value.MaxLength)))
	case value.Text, value.Bytes:
		return jsondoc.Member(text, key.Text())
	}
	return "", false
}

// findChildOrScalar is findChild for JSONB, where an index takes a scalar for an array of one.
func findChildOrScalar(text string, keys []value.Value) (string, bool) {
	if key := keys[0]; key.Kind() == value.BigInt && jsondoc.KindOf(text) < jsondoc.Array {
		return text, key.Int() == 0 || key.Int() == -1
	}
	return findChild(text, keys)
}

// findSubscript reads a subscript as a step of a path: a key in an object and an index in an array, whatever its type.
func findSubscript(text string, keys []value.Value) (string, bool) {
	switch key := keys[0]; {
	case key.Kind() == value.Text || key.Kind() == value.Bytes:
		return followPath(text, keys)
	case key.Kind() == value.BigInt && jsondoc.KindOf(text) == jsondoc.Object:
		return jsondoc.Member(text, strconv.FormatInt(key.Int(), 10))
	}
	return findChild(text, keys)
}

// pathIndex reads a step of a path as an index into an array. Blanks may precede the number.
func pathIndex(step value.Value) (int64, error) {
	return strconv.ParseInt(strings.TrimLeft(step.Text(), " \t\r\n\v\f"), 10, 32)
}

func findPath(text string, keys []value.Value) (string, bool) {
	return followPath(text, keys[0].Elements())
}

func followPath(text string, path []value.Value) (string, bool) {
	text, ok := strings.TrimSpace(text), true
	for _, step := range path {
		if step.IsNull() {
			return "", false
		}
		if jsondoc.KindOf(text) != jsondoc.Array {
			text, ok = jsondoc.Member(text, step.Text())
		} else if index, err := pathIndex(step); err == nil {
			text, ok = jsondoc.Element(text, int(index))
		} else {
			ok = false
		}
		if !ok {
			break
		}
	}
	return text, ok
}

func requireKind(text string, want jsondoc.Kind) error {
	if kind := jsondoc.KindOf(text); kind != want {
		return invalidArgument("expected a JSON %s, not a JSON %s", want, kind)
	}
	return nil
}

func jsonArrayLength(_ *Context, args []value.Value) (value.Value, error) {
	if err := requireKind(args[0].Text(), jsondoc.Array); err != nil {
		return null, err
	}
	length := 0
	for range jsondoc.Children(args[0].Text()) {
		length++
	}
	return intResult(length)
}

// expanding lists the keys of an object, then the children if there is an output for them.
func expanding(kind jsondoc.Kind, output jsonOutput) tableOpener {
	return func(_ *Context, args []value.Value) (Rows, error) {
		if err := requireKind(args[0].Text(), kind); err != nil {
			return nil, err
		}
		rows := &listedRows{}
		for key, raw := range jsondoc.Children(args[0].Text()) {
			if kind == jsondoc.Object {
				rows.values = append(rows.values, value.NewText(key))
			}
			if output != nil {
				rows.values = append(rows.values, output(args[0], raw))
			}
		}
		return rows, nil
	}
}

// hasKey looks for a key of an object, or for a string alone or in an array.
func hasKey(text, key string) bool {
	isKey := func(raw string) bool { return jsondoc.KindOf(raw) == jsondoc.String && jsondoc.Unquote(raw) == key }
	switch jsondoc.KindOf(text) {
	case jsondoc.Object:
		_, found := jsondoc.Member(text, key)
		return found
	case jsondoc.Array:
		return hasElement(text, isKey)
	}
	return isKey(text)
}

func hasElement(array string, matches func(raw string) bool) bool {
	for _, raw := range jsondoc.Children(array) {
		if matches(raw) {
			return true
		}
	}
	return false
}

// hasKeys tests for some of the keys, or for all of them. That takes the product of the two lengths.
func hasKeys(some bool) Func {
	return func(c *Context, args []value.Value) (value.Value, error) {
		decided := slices.ContainsFunc(args[1].Elements(), func(key value.Value) bool {
			return c.Err() != nil || !key.IsNull() && hasKey(args[0].Text(), key.Text()) == some
		})
		return value.NewBool(decided == some), c.Err()
	}
}

// jsonContains lets an array contain a bare scalar, at the top level only.
func jsonContains(c *Context, args []value.Value) (value.Value, error) {
	whole, part := args[0].Text(), args[1].Text()
	if jsondoc.KindOf(whole) == jsondoc.Array && jsondoc.KindOf(part) < jsondoc.Array {
		part = "[" + part + "]"
	}
	return value.NewBool(containsJSON(c, whole, part)), c.Err()
}

// containsJSON may take the product of the two lengths, so it gives up, with any answer, when the context ends.
func containsJSON(c *Context, whole, part string) bool {
	switch kind := jsondoc.KindOf(whole); {
	case kind != jsondoc.KindOf(part):
		return false
	case kind == jsondoc.Number:
		return withoutTrailingZeros(whole) == withoutTrailingZeros(part)
	case kind == jsondoc.Array:
		return !hasElement(part, func(wanted string) bool {
			return c.Err() != nil || !hasElement(whole, func(raw string) bool { return containsJSON(c, raw, wanted) })
		})
	case kind == jsondoc.Object:
		for key, wanted := range jsondoc.Children(part) {
			if raw, ok := jsondoc.Member(whole, key); !ok || c.Err() != nil || !containsJSON(c, raw, wanted) {
				return false
			}
		}
		return true
	}
	return whole == part
}

func withoutTrailingZeros(number string) string {
	if strings.Contains(number, ".") {
		return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	return number
}
