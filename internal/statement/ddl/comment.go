package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// comment carries out COMMENT ON. It changes nothing that a write relies on, so it waits for no writer.
func (s *Statement) comment(node *ast.Comment) (err error) {
	var o catalog.Object
	switch node.Kind {
	case ast.ObjectExtension:
		return s.commentOnExtension(node)
	case ast.ObjectColumn:
		o, err = s.Find(ast.ObjectTable, node.Name.Qualifier(), nil)
	case ast.ObjectConstraint:
		o, err = s.FindTable(node.Table)
	default:
		o, err = s.findKind(node.Kind, node.Name, node.Table)
	}
	if err == nil {
		err = s.RequireOwner(o)
	}
	if err != nil {
		return err
	}
	changed := o.Copy()
	comment, err := commentOf(changed, node)
	if err != nil {
		return err
	}
	if *comment, err = s.commentText(node); err != nil {
		return err
	}
	return s.Put(changed)
}

// commentText is empty for NULL.
func (s *Statement) commentText(node *ast.Comment) (string, error) {
	bound, err := binder.BindExpr(s.Env(), node.Text, value.TypeOf(value.Text))
	if err != nil {
		return "", err
	}
	text, err := s.evaluate(bound)
	if err != nil || text.IsNull() {
		return "", err
	}
	return text.Text(), nil
}

// commentOf returns where in o, a private copy, the comment goes.
func commentOf(o catalog.Object, node *ast.Comment) (*string, error) {
	t, name := asTable(o), node.Name.Object()
	switch node.Kind {
	case ast.ObjectIndex:
		return &replaced(t.Indexes, t.IndexOf(name)).Comment, nil
	case ast.ObjectColumn:
		if t == nil {
			return nil, wrongKind(o, ast.ObjectTable, node.Name)
		}
		c, err := FindColumn(t, name)
		if err != nil {
			return nil, err
		}
		return &c.Comment, nil
	case ast.ObjectConstraint:
		switch c, err := findConstraint(t, name); {
		case err != nil:
			return nil, err
		case c.key != nil:
			return &replaced(t.Indexes, c.key).Comment, nil
		case c.check != nil:
			return &replaced(t.Checks, c.check).Comment, nil
		default:
			return &replaced(t.ForeignKeys, c.foreign).Comment, nil
		}
	}
	return &o.Head().Comment, nil
}
