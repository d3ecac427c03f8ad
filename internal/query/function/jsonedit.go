package function

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

func jsonEditors() []scalarRow {
	return []scalarRow{
		strict("|| jsonb_concat(jsonb, jsonb) jsonb", editing(concatJSON)),
		strict("-(jsonb, text) jsonb", editing(deleteChildren)),
		strict("-(jsonb, int) jsonb", editing(deleteChildren)),
		strict("-(jsonb, text[]) jsonb", editing(deleteChildren)),
		strict("#-(jsonb, text[]) jsonb", editing(deletePath)),
		strict("jsonb_set(jsonb, text[], jsonb, bool?) jsonb", editing(setPath)),
		strict("jsonb_insert(jsonb, text[], jsonb, bool?) jsonb", editing(insertAtPath)),
		strict("jsonb_strip_nulls(jsonb) jsonb", printing(jsonPrinter{colon: ": ", comma: ", ", stripNulls: true}, value.NewJSONB)),
		strict("json_strip_nulls(json) json", printing(jsonPrinter{colon: ":", comma: ",", stripNulls: true}, value.NewJSON)),
		strict("jsonb_pretty(jsonb) text", printing(jsonPrinter{colon: ": ", comma: ",", indent: "    "}, value.NewText)),
	}
}

// editing gives edit the tree of the first argument to change, and the other arguments.
func editing(edit func(root *jsondoc.Node, args []value.Value) error) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		root, err := jsondoc.Parse(args[0].Text())
		if err == nil {
			err = edit(&root, args[1:])
		}
		if err == nil {
			err = root.Normalize()
		}
		if err != nil {
			return null, err
		}
		text := root.String()
		return value.NewJSONB(text), value.CheckLength(int64(len(text)))
	}
}

func concatJSON(root *jsondoc.Node, args []value.Value) error {
	other, err := jsondoc.Parse(args[0].Text())
	if root.Kind == jsondoc.Object && other.Kind == jsondoc.Object {
		root.Keys, root.Items = append(root.Keys, other.Keys...), append(root.Items, other.Items...)
		return err
	}
	elements := func(n jsondoc.Node) []jsondoc.Node {
		if n.Kind == jsondoc.Array {
			return n.Items
		}
		return []jsondoc.Node{n}
	}
	*root = jsondoc.Node{Kind: jsondoc.Array, Items: append(elements(*root), elements(other)...)}
	return err
}

// removeChild ignores an index that is out of range.
func removeChild(n *jsondoc.Node, i int) {
	if i < 0 || i >= len(n.Items) {
		return
	}
	if n.Items = slices.Delete(n.Items, i, i+1); n.Kind == jsondoc.Object {
		n.Keys = slices.Delete(n.Keys, i, i+1)
	}
}

// fromEnd turns a negative index into one from the start, which may still be negative.
func fromEnd(n *jsondoc.Node, index int64) int {
	if index < 0 {
		return int(index) + len(n.Items)
	}
	return int(index)
}

func deleteChildren(root *jsondoc.Node, args []value.Value) error {
	switch kind := args[0].Kind(); {
	case root.Kind < jsondoc.Array:
		return invalidArgument("cannot delete from scalar")
	case kind == value.BigInt && root.Kind == jsondoc.Object:
		return invalidArgument("cannot delete from object using integer index")
	case kind == value.BigInt:
		removeChild(root, fromEnd(root, args[0].Int()))
		return nil
	case kind == value.Array:
		args = args[0].Elements()
	}
	deleted := membership(args)
	if root.Kind == jsondoc.Array {
		root.Items = slices.DeleteFunc(root.Items, func(n jsondoc.Node) bool {
			return n.Kind == jsondoc.String && deleted(value.NewText(n.Text))
		})
		return nil
	}
	kept := jsondoc.Node{Kind: jsondoc.Object}
	for i, key := range root.Keys {
		if !deleted(value.NewText(key)) {
			kept.Keys, kept.Items = append(kept.Keys, key), append(kept.Items, root.Items[i])
		}
	}
	*root = kept
	return nil
}

// pathTarget is the child of a JSON document that a path names. index is out of range if parent has no such child.
type pathTarget struct {
	parent *jsondoc.Node // nil if the path leads nowhere
	index  int
	key    string
}

func (p pathTarget) exists() bool {
	return p.parent != nil && p.index >= 0 && p.index < len(p.parent.Items)
}

func (p pathTarget) insert(child jsondoc.Node) {
	if p.parent.Kind == jsondoc.Object {
		p.parent.Keys, p.parent.Items = append(p.parent.Keys, p.key), append(p.parent.Items, child)
	} else {
		p.parent.Items = slices.Insert(p.parent.Items, max(min(p.index, len(p.parent.Items)), 0), child)
	}
}

func findPathTarget(root *jsondoc.Node, path []value.Value) (p pathTarget, err error) {
	if root.Kind < jsondoc.Array {
		return p, invalidArgument("cannot change a path in a scalar")
	}
	node := root
	for i, step := range path {
		switch {
		case node == nil:
			return pathTarget{}, nil
		case step.IsNull():
			return p, nullNotAllowed("path element at position %d is null", i+1)
		case node.Kind == jsondoc.Object:
			p = pathTarget{node, slices.Index(node.Keys, step.Text()), step.Text()}
		case node.Kind == jsondoc.Array:
			index, err := pathIndex(step)
			if err != nil {
				return p, sqlerr.New(sqlerr.InvalidText, "path element at position %d is not an integer: %q", i+1, step.Text())
			}
			p = pathTarget{parent: node, index: fromEnd(node, index)}
		default:
			return pathTarget{}, nil
		}
		if node = nil; p.exists() {
			node = &p.parent.Items[p.index]
		}
	}
	return p, nil
}

func deletePath(root *jsondoc.Node, args []value.Value) error {
	if root.Kind >= jsondoc.Array && len(root.Items) == 0 {
		return nil
	}
	p, err := findPathTarget(root, args[0].Elements())
	if err == nil && p.exists() {
		removeChild(p.parent, p.index)
	}
	return err
}

func setPath(root *jsondoc.Node, args []value.Value) error {
	create := len(args) < 3 || args[2].Bool()
	if root.Kind >= jsondoc.Array && len(root.Items) == 0 && !create {
		return nil
	}
	p, err := findPathTarget(root, args[0].Elements())
	if err != nil || p.parent == nil {
		return err
	}
	child, err := jsondoc.Parse(args[1].Text())
	if p.exists() {
		p.parent.Items[p.index] = child
	} else if create {
		p.insert(child)
	}
	return err
}

func insertAtPath(root *jsondoc.Node, args []value.Value) error {
	p, err := findPathTarget(root, args[0].Elements())
	switch {
	case err != nil || p.parent == nil:
		return err
	case p.exists() && p.parent.Kind == jsondoc.Object:
		return sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "cannot replace existing key"), "use jsonb_set to replace a value")
	case p.exists() && len(args) > 2 && args[2].Bool():
		p.index++
	}
	child, err := jsondoc.Parse(args[1].Text())
	p.insert(child)
	return err
}

// jsonPrinter lays a document out afresh.
type jsonPrinter struct {
	colon, comma string
	indent       string // empty to stay on one line
	stripNulls   bool   // leave out the members of objects that are null
}

func printing(p jsonPrinter, result func(string) value.Value) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		root, err := jsondoc.Parse(args[0].Text())
		out := boundedBuffer{err: err}
		p.print(&out, &root, 0)
		return result(out.text()), out.err
	}
}

func (p jsonPrinter) print(out *boundedBuffer, n *jsondoc.Node, depth int) {
	if n.Kind < jsondoc.Array {
		out.add(n.String())
		return
	}
	brackets, separator := "[]", ""
	if n.Kind == jsondoc.Object {
		brackets = "{}"
	}
	out.add(brackets[:1])
	for i := 0; i < len(n.Items) && out.err == nil; i++ {
		if p.stripNulls && n.Kind == jsondoc.Object && n.Items[i].Kind == jsondoc.Null {
			continue
		}
		out.add(separator)
		separator = p.comma
		if p.newLine(out, depth+1); n.Kind == jsondoc.Object {
			out.add(string(jsondoc.AppendString(nil, n.Keys[i])) + p.colon)
		}
		p.print(out, &n.Items[i], depth+1)
	}
	p.newLine(out, depth)
	out.add(brackets[1:])
}

func (p jsonPrinter) newLine(out *boundedBuffer, depth int) {
	if p.indent == "" {
		return
	}
	out.add("\n")
	for range depth {
		out.add(p.indent)
	}
}
