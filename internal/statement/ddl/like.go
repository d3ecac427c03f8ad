package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// A likeClause is a LIKE clause of CREATE TABLE whose columns have been copied.
type likeClause struct {
	from      *catalog.Table
	including ast.LikeOptions
	columns   map[catalog.ColumnID]catalog.ColumnID // the copy of each column of from
}

func (l *likeClause) has(option ast.LikeOptions) bool { return l.including&option != 0 }

func (l *likeClause) comment(text string) string {
	if l.has(ast.IncludeComments) {
		return text
	}
	return ""
}

func (d *draft) copyColumns(like ast.TableLike) (*likeClause, error) {
	o, err := d.Find(ast.ObjectTable, like.Table, nil)
	if err != nil {
		return nil, err
	}
	l := &likeClause{including: like.Including, columns: make(map[catalog.ColumnID]catalog.ColumnID)}
	if l.from = asTable(o); l.from == nil {
		return nil, wrongKind(o, ast.ObjectTable, like.Table)
	}
	if !d.Rights().Allows(o, catalog.Select, 0) {
		return nil, catalog.Denied(o)
	}
	if err := d.Editor.Hold(d.Context, l.from.ID); err != nil {
		return nil, err
	}
	for i := range l.from.Columns {
		if original := &l.from.Columns[i]; !original.Hidden {
			if err := d.copyColumn(l, original, like.Table[0].Pos); err != nil {
				return nil, err
			}
		}
	}
	return l, nil
}

// asTable returns a table, or the columns of a view in the form of one, or nil.
func asTable(o catalog.Object) *catalog.Table {
	if v, ok := o.(*catalog.View); ok {
		return &catalog.Table{Header: v.Header, Columns: v.Columns}
	}
	t, _ := o.(*catalog.Table)
	return t
}

func (d *draft) copyColumn(l *likeClause, original *catalog.Column, at ast.Pos) error {
	c, err := d.newColumn(d.ident(at, original.Name), original.Type)
	if err != nil {
		return err
	}
	l.columns[original.ID] = c.ID
	c.NotNull, c.Comment = original.NotNull, l.comment(original.Comment)
	sequence, _ := d.Schema().Get(original.Identity).(*catalog.Sequence)
	switch {
	case original.Generated != nil && l.has(ast.IncludeGenerated):
		c.Generated = original.Generated
	case original.Serial && l.has(ast.IncludeDefaults):
		c.Default = nextValueOf(sequence)
	case sequence != nil && !original.Serial && l.has(ast.IncludeIdentity):
		return d.addIdentity(c, &ast.Identity{Pos: at, Always: original.IdentityAlways, Options: ast.SequenceOptions{
			Increment: &sequence.Increment, Min: &sequence.Min, Max: &sequence.Max, Start: &sequence.Start, Cycle: &sequence.Cycle,
		}})
	case l.has(ast.IncludeDefaults):
		c.Default = original.Default
	}
	return nil
}

// copyRules copies what may read any of the copied columns.
func (d *draft) copyRules(l *likeClause) error {
	for _, id := range l.columns {
		if c := d.t.Column(id); c.Generated != nil {
			c.Generated = l.repin(c.Generated, d.t)
		}
	}
	if l.has(ast.IncludeConstraints) {
		for _, original := range l.from.Checks {
			check := *original
			if _, err := d.constraintName(d.ident(0, check.Name), "", ""); err != nil {
				return err
			}
			check.Condition, check.Comment, check.NotValid = *l.repin(&check.Condition, d.t), l.comment(check.Comment), false
			if err := d.enforceCheck(&check); err != nil {
				return err
			}
		}
	}
	if l.has(ast.IncludeIndexes) {
		for _, original := range l.from.Indexes {
			if original.Origin != catalog.ForeignKeySupport {
				if err := d.copyIndex(l, original); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (d *draft) copyIndex(l *likeClause, original *catalog.Index) (err error) {
	var parts []string
	copyOf := func(id catalog.ColumnID) catalog.ColumnID {
		c := l.from.Column(id)
		if parts = append(parts, c.Name); !c.Hidden {
			return l.columns[id]
		}
		hidden, failure := d.newHiddenColumn(c.Name, l.repin(c.Generated, d.t), c.Type)
		if failure != nil {
			err = failure
		}
		return hidden
	}
	index := *original
	index.Keys, index.Include, index.Comment = slices.Clone(index.Keys), slices.Clone(index.Include), l.comment(index.Comment)
	if index.Predicate != 0 {
		index.Predicate, parts = copyOf(index.Predicate), nil
	}
	for i, key := range index.Keys {
		index.Keys[i].Column = copyOf(key.Column)
	}
	for i, id := range index.Include {
		index.Include[i] = copyOf(id)
	}
	switch {
	case err != nil:
		return err
	case index.Origin == catalog.PrimaryKey && d.t.PrimaryKey() != nil:
		return secondPrimaryKey(d.t)
	case index.Origin == catalog.PrimaryKey:
		index.Name = d.indexName(nil, "pkey")
	case index.Origin == catalog.UniqueConstraint:
		index.Name = d.indexName(parts, "key")
	default:
		index.Name = d.indexName(parts, "idx")
	}
	return d.addIndex(&index)
}

// repin returns source as it applies to the copies of the columns, in t.
func (l *likeClause) repin(source *catalog.Source, t *catalog.Table) *catalog.Source {
	moved := new(*source)
	moved.Pins = slices.Clone(source.Pins)
	for i := range moved.Pins {
		if pin := &moved.Pins[i]; len(pin.Name) == 0 {
			original := pin.Columns
			pin.Object, pin.Columns = t.ID, nil
			for _, c := range original {
				if c.ID = l.columns[c.ID]; c.ID != 0 {
					pin.Columns = append(pin.Columns, c)
				}
			}
		}
	}
	return moved
}
