package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s *Statement) dropConstraint(t *catalog.Table, action *ast.DropConstraint) error {
	c, err := findConstraint(t, action.Name)
	if action.Name.IsZero() {
		if c.key, err = t.PrimaryKey(), nil; c.key == nil {
			err = sqlerr.At(action.Offset(), sqlerr.UndefinedObject, "%s has no primary key", describe(t))
		}
	}
	switch {
	case err != nil && action.IfExists:
		s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "constraint %q of relation %q does not exist, skipping", action.Name.Name, t.Name)
		return nil
	case err != nil:
		return err
	case c.key != nil:
		before, p := s.Schema(), s.newDropper(action.Cascade)
		if err := p.index(t, c.key.Name); err != nil || !action.Cascade {
			return p.reportCascade(err) // the statement may yet add the key again, so it looks for what misses the key at its end
		}
		return p.reportCascade(p.dropUsersOfPrimaryKey(before, t.ID))
	}
	return s.changeTable(t, func(d *draft) error {
		if c.foreign != nil {
			return d.dropForeignKey(c.foreign)
		}
		d.t.Checks = without(d.t.Checks, c.check)
		return d.StopWritersOf(c.check.Condition.Dependencies())
	})
}

func (d *draft) renameConstraint(action *ast.RenameConstraint) error {
	c, err := findConstraint(d.t, action.Name)
	if err != nil {
		return err
	}
	if c.key != nil {
		return d.renameIndex(c.key, action.To)
	}
	var name *string
	if c.check != nil {
		name = &replaced(d.t.Checks, c.check).Name
	} else {
		name = &replaced(d.t.ForeignKeys, c.foreign).Name
	}
	if !changesCase(*name, action.To) || hasConstraint(d.t, ast.Ident{Name: action.To.Name, Exact: true}) {
		_, err = d.constraintName(action.To, "", "")
	}
	*name = action.To.Name
	return err
}

func (d *draft) renameIndex(index *catalog.Index, to ast.Ident) (err error) {
	if !changesCase(index.Name, to) || d.indexHolder(to) != d.t || d.t.IndexOf(to) != index {
		if err = d.claimIndexName(to); err == nil && isConstraint(index) {
			_, err = d.constraintName(to, "", "")
		}
	}
	if err == nil {
		d.changeIndex(index).Name = to.Name
	}
	return err
}

func (d *draft) setTiming(action *ast.AlterConstraint) error {
	c, err := findConstraint(d.t, action.Name)
	if err != nil {
		return err
	}
	timing := TimingOf(action.Deferrable, action.InitiallyDeferred)
	switch {
	case c.foreign != nil:
		replaced(d.t.ForeignKeys, c.foreign).Timing = timing
	case c.check != nil:
		replaced(d.t.Checks, c.check).Timing = timing
	default:
		d.changeIndex(c.key).Timing = timing
		for _, r := range d.Schema().ReferencesTo(d.t.ID) {
			if d.t.IndexOn(r.Key.ParentColumns, true) == nil {
				return sqlerr.At(action.Offset(), sqlerr.NotInPrerequisiteState, "constraint %q cannot be deferrable: foreign key %q refers to it", c.key.Name, r.Key.Name)
			}
		}
	}
	return d.stopRelatedWriters(d.t)
}

func (d *draft) validateConstraint(name ast.Ident) error {
	c, err := findConstraint(d.t, name)
	switch {
	case err != nil:
		return err
	case c.key != nil:
		return sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "constraint %q of %s is not a foreign key or a check", name.Name, describe(d.t))
	case c.check != nil && c.check.NotValid:
		replaced(d.t.Checks, c.check).NotValid = false
		if err = d.StopWritersOf(c.check.Condition.Dependencies()); err == nil {
			err = d.validateCheck(d.t, c.check)
		}
	case c.foreign != nil && c.foreign.NotValid:
		replaced(d.t.ForeignKeys, c.foreign).NotValid = false
		parent := d.parentOf(c.foreign)
		if err = d.StopWriters(parent); err == nil {
			err = d.validateForeignKey(d.t, parent, c.foreign)
		}
	}
	return err
}
