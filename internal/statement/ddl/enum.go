package ddl

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// alterEnum changes t, a private copy, and saves it. Rows hold a label's order, not its name, so none is touched.
func (s *Statement) alterEnum(t *catalog.Type, action ast.AlterAction) (err error) {
	enum := t.Type.User
	place := func(label string) int {
		return slices.IndexFunc(enum.Labels, func(l value.EnumLabel) bool { return l.Name == label })
	}
	if add, ok := action.(*ast.AddEnumValue); ok {
		if add.IfNotExists && place(add.Value) >= 0 {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateObject, "enum label", add.Value)
			return nil
		}
		var neighbor string
		if add.Neighbor != nil {
			neighbor = *add.Neighbor
		}
		if t.Type.User, err = enum.WithLabel(add.Value, neighbor, add.Before); err != nil {
			return err
		}
		return s.putType(t)
	}
	rename := action.(*ast.RenameEnumValue)
	switch {
	case place(rename.Value) < 0:
		return invalidOption("%q is not an existing enum label", rename.Value)
	case place(rename.To) >= 0:
		return sqlerr.New(sqlerr.DuplicateObject, "enum label %q already exists", rename.To)
	}
	t.Type.User = new(*enum)
	t.Type.User.Labels = slices.Clone(enum.Labels)
	t.Type.User.Labels[place(rename.Value)].Name = rename.To
	if err := s.putType(t); err != nil {
		return err
	}
	return s.relabelAll(rename)
}

// relabelAll rewrites the stored text that spells a renamed label. An object that reads
// another binds only once that one is mended, so those that fail are tried again.
func (s *Statement) relabelAll(rename *ast.RenameEnumValue) error {
	pending := slices.Collect(s.Schema().All())
	for {
		var failed []catalog.Object
		var failure *sqlerr.Error
		for _, o := range pending {
			if o = s.Schema().Get(o.Head().ID); o == nil {
				continue
			}
			o = o.Copy()
			changed, err := s.relabelObject(o, rename)
			if err != nil {
				failed = append(failed, o)
				failure = sqlerr.New(sqlerr.DependentObjectsExist, "cannot rename the label %q because %s uses it", rename.Value, describe(o))
				failure.Detail = sqlerr.From(err).Message
			} else if changed {
				if err := s.Put(o); err != nil {
					return err
				}
			}
		}
		if failed == nil {
			return nil
		}
		if len(failed) == len(pending) {
			return failure
		}
		pending = failed
	}
}

// relabelObject rewrites the stored text of o, a private copy.
func (s *Statement) relabelObject(o catalog.Object, rename *ast.RenameEnumValue) (changed bool, err error) {
	env := s.storedEnv()
	mend := func(source *catalog.Source, bind func(*catalog.Source) error) *catalog.Source {
		if source == nil || err != nil {
			return source
		}
		var mended *catalog.Source
		mended, err = relabel(source, rename, bind)
		changed = changed || mended != source
		return mended
	}
	query := func(source *catalog.Source) error {
		_, err := binder.BindStoredQuery(env, source)
		return err
	}
	over := func(t *catalog.Table, want value.Type) func(*catalog.Source) error {
		return func(source *catalog.Source) error {
			_, err := binder.BindStoredOverTable(env, t, source, want)
			return err
		}
	}
	checks := func(list []*catalog.Check, t *catalog.Table) {
		for _, check := range list {
			if mended := mend(&check.Condition, over(t, value.TypeOf(value.Bool))); mended != &check.Condition {
				replaced(list, check).Condition = *mended
			}
		}
	}
	switch o := o.(type) {
	case *catalog.View:
		o.Query = *mend(&o.Query, query)
	case *catalog.Assertion:
		o.Condition = *mend(&o.Condition, over(new(catalog.Table), value.TypeOf(value.Bool)))
	case *catalog.Type:
		o.Default = mend(o.Default, over(new(catalog.Table), o.Type.Base()))
		checks(o.Checks, &catalog.Table{Columns: []catalog.Column{{ID: 1, Name: "value", Type: o.Type.Base()}}})
	case *catalog.Routine:
		for i := range o.Params {
			c := &o.Params[i].Column
			c.Default = mend(c.Default, over(new(catalog.Table), c.Type))
		}
	case *catalog.Table:
		o.Query = mend(o.Query, query)
		for i := range o.Columns {
			c := &o.Columns[i]
			c.Default, c.Generated = mend(c.Default, over(o, c.Type)), mend(c.Generated, over(o, c.Type))
		}
		checks(o.Checks, o)
	}
	return changed, err
}

// relabel replaces the literals that stand for the old label, and returns source itself if there is
// none. A literal is one of them if the text does not bind while it alone keeps its spelling.
func relabel(source *catalog.Source, rename *ast.RenameEnumValue, bind func(*catalog.Source) error) (*catalog.Source, error) {
	if !strings.Contains(strings.ReplaceAll(source.Text, "''", "'"), rename.Value) || bind(source) == nil {
		return source, nil
	}
	var literals []parser.Token
	for scanner := parser.For(source.Dialect).NewScanner(source.Text); ; {
		token := scanner.Next()
		if token.Kind == parser.EOF {
			break
		}
		if token.Kind == parser.String && relabeled(token.Text, rename) != token.Text {
			literals = append(literals, token)
		}
	}
	respelled := func(tokens []parser.Token) *catalog.Source {
		text := source.Text
		for _, token := range slices.Backward(tokens) {
			text = text[:token.Pos] + ast.QuoteString(relabeled(token.Text, rename)) + text[token.End:]
		}
		changed := *source
		changed.Text = text
		return &changed
	}
	var labels []parser.Token
	for _, token := range literals {
		if bind(respelled(without(slices.Clone(literals), token))) != nil {
			labels = append(labels, token)
		}
	}
	mended := respelled(labels)
	return mended, bind(mended)
}

// relabeled returns the text of a literal with the new label, if it is the old one or an array that has it.
func relabeled(literal string, rename *ast.RenameEnumValue) string {
	if literal == rename.Value {
		return rename.To
	}
	texts := value.ArrayOf(value.TypeOf(value.Text))
	isOld := func(label value.Value) bool { return !label.IsNull() && label.Text() == rename.Value }
	array, err := value.Parse(literal, texts, nil)
	if err != nil || !slices.ContainsFunc(array.Elements(), isOld) {
		return literal
	}
	labels := slices.Clone(array.Elements())
	for i, label := range labels {
		if isOld(label) {
			labels[i] = value.NewText(rename.To)
		}
	}
	return value.Format(value.NewArray(labels), texts, nil)
}
