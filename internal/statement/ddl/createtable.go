package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var persistences = [...]catalog.Persistence{
	ast.Permanent: catalog.Durable, ast.Temporary: catalog.Temporary,
	ast.GlobalTemporary: catalog.GlobalTemporary, ast.Transient: catalog.Transient,
}

func (s *Statement) createTable(node *ast.CreateTable) error {
	header, temporary, err := s.declareRelation(node.Name, node.Persistence == ast.Temporary, node.IfNotExists)
	if err != nil || header.ID == catalog.NoID {
		return err
	}
	t := &catalog.Table{
		Header: header, Storage: header.ID, Persistence: persistences[node.Persistence],
		InMemory: node.Store == ast.StoreMemory, DeleteOnCommit: node.OnCommit == ast.DeleteRows,
		Columns: make([]catalog.Column, 0, min(len(node.Columns), maxColumns)),
	}
	if temporary {
		t.Persistence = catalog.Temporary
	}
	if s.InMemoryByDefault && node.Store == ast.StoreDefault && t.Persistence == catalog.Durable {
		t.InMemory = true
	}
	switch {
	case temporary && node.OnCommit == ast.DropOnCommit:
		s.dropOnCommit(t.ID)
	case node.OnCommit == ast.DropOnCommit:
		return sqlerr.At(node.Offset(), sqlerr.InvalidTableDefinition, "ON COMMIT DROP needs a TEMPORARY table that is not GLOBAL")
	case t.DeleteOnCommit && !temporary && t.Persistence != catalog.GlobalTemporary:
		return sqlerr.At(node.Offset(), sqlerr.InvalidTableDefinition, "ON COMMIT can only be used on temporary tables")
	}
	if err := SetTableOptions(t, node.Options); err != nil {
		return err
	}
	if err := s.CreateStorage(t); err != nil {
		return err
	}
	d := &draft{Statement: s, t: t, isNew: true}
	if node.As != nil {
		return d.fillFromQuery(node)
	}
	if err := d.defineElements(node); err != nil {
		return err
	}
	return d.save()
}

// defineElements adds all columns before any expression or constraint, which may name a later one.
func (d *draft) defineElements(node *ast.CreateTable) error {
	var copies []*likeClause
	likes := node.Likes
	for i := 0; i <= len(node.Columns); i++ {
		for ; len(likes) > 0 && likes[0].At == i; likes = likes[1:] {
			copied, err := d.copyColumns(likes[0])
			if err != nil {
				return err
			}
			copies = append(copies, copied)
		}
		if i < len(node.Columns) {
			if _, err := d.defineColumn(node.Columns[i]); err != nil {
				return err
			}
		}
	}
	for _, def := range node.Columns {
		if def.Generated != nil {
			if err := d.defineGenerated(d.t.ColumnOf(def.Name), def.Generated); err != nil {
				return err
			}
		}
	}
	for _, copied := range copies {
		if err := d.copyRules(copied); err != nil {
			return err
		}
	}
	return d.addConstraints(node.Constraints)
}

// fillFromQuery carries out CREATE TABLE AS.
func (d *draft) fillFromQuery(node *ast.CreateTable) error {
	bound, err := binder.Bind(d.Env(), node.As)
	if err != nil {
		return err
	}
	if extra := len(bound.Columns); len(node.AsColumns) > extra {
		return sqlerr.At(node.AsColumns[extra].Offset(), sqlerr.SyntaxError, "too many column names were specified")
	}
	for i, c := range bound.Columns {
		name := d.ident(node.As.Pos, c.Name)
		if i < len(node.AsColumns) {
			name = node.AsColumns[i]
		}
		if _, err := d.newColumn(name, c.Type); err != nil {
			return err
		}
	}
	if err := d.save(); err != nil || node.NoData {
		return err
	}
	return d.insertResult(bound)
}

// RequirePopulated fails if a materialized view among the tables that a statement reads has no data.
func RequirePopulated(tables []*catalog.Table) error {
	for _, t := range tables {
		if t.Unpopulated {
			err := sqlerr.New(sqlerr.NotInPrerequisiteState, "materialized view %q has not been populated", t.Name)
			return sqlerr.Hinted(err, "use REFRESH MATERIALIZED VIEW")
		}
	}
	return nil
}

func (d *draft) insertResult(bound *plan.Statement) error {
	if err := RequirePopulated(bound.Tables); err != nil {
		return err
	}
	for _, read := range bound.Tables {
		if err := d.Editor.Hold(d.Context, read.ID); err != nil {
			return err
		}
	}
	into, err := d.Host.Rows(d.Context, d.t)
	if err != nil {
		return err
	}
	var encoded []byte
	d.RowsAffected = 0
	return d.Host.Query(d.Context, bound, d.Arguments, false, func(row []value.Value) (bool, error) {
		encoded = value.AppendRow(encoded[:0], row)
		_, err := d.Control.Tx.Insert(d.Context, into, encoded, false)
		d.RowsAffected++
		return true, err
	})
}

// addConstraints adds checks, then the primary key, unique keys and foreign keys, which
// may refer to those keys. A unique key that repeats another of the list only lends it its name.
func (d *draft) addConstraints(list []*ast.Constraint) error {
	var keys []*ast.Constraint
	for _, kind := range [...]ast.ConstraintKind{ast.PrimaryKey, ast.Unique} {
		for _, c := range list {
			if c.Kind != kind {
				continue
			}
			i := slices.IndexFunc(keys, func(other *ast.Constraint) bool { return kind == ast.Unique && sameKey(c, other) })
			if i < 0 {
				keys = append(keys, c)
			} else if keys[i].Name.IsZero() {
				keys[i] = new(*keys[i])
				keys[i].Name = c.Name
			}
		}
	}
	if err := d.addEach(list, ast.Check); err != nil {
		return err
	}
	for _, c := range keys {
		if err := d.addKey(c); err != nil {
			return err
		}
	}
	return d.addEach(list, ast.ForeignKey)
}

func (d *draft) addEach(list []*ast.Constraint, kind ast.ConstraintKind) error {
	for _, c := range list {
		if c.Kind == kind {
			if err := d.addConstraint(c); err != nil {
				return err
			}
		}
	}
	return nil
}

func sameKey(a, b *ast.Constraint) bool {
	return a.NullsNotDistinct == b.NullsNotDistinct && a.Deferrable == b.Deferrable && a.InitiallyDeferred == b.InitiallyDeferred &&
		slices.EqualFunc(a.Columns, b.Columns, func(x, y ast.Ident) bool { return x.Word() == y.Word() })
}
