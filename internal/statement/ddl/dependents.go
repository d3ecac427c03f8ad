package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// dropDependents drops or changes whatever uses target, which is locked and is described by subject.
func (p *dropper) dropDependents(target catalog.Dependency, subject string) (err error) {
	for _, o := range slices.Collect(p.Schema().Dependents(target.Object)) {
		o = p.Schema().Get(o.Head().ID)
		if o == nil || p.dropping[whole(o)] || !uses(o.Dependencies(), target) {
			continue
		}
		t, isTable := o.(*catalog.Table)
		domain, isType := o.(*catalog.Type)
		_, isSequence := o.(*catalog.Sequence)
		switch {
		case isSequence:
			err = p.object(o)
		case isTable && t.Query == nil:
			err = p.dropDependentsInTable(t, target, subject)
		case isType && domain.Base != target.Object && !uses(domain.Default.Dependencies(), target):
			err = p.dropDependentsInDomain(domain, target, subject)
		default:
			if err = p.requireCascade(subject, describe(o)); err == nil {
				err = p.object(o)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// dropDependentsInTable removes the parts of t that use target. Dropping one of its own columns
// takes its checks and indexes on that column along, without CASCADE.
func (p *dropper) dropDependentsInTable(t *catalog.Table, target catalog.Dependency, subject string) error {
	own := t.ID == target.Object
	var (
		keys              []*catalog.ForeignKey
		checks            []*catalog.Check
		defaults, columns []catalog.Column
		obstacles         []string
	)
	for _, key := range t.ForeignKeys {
		if key.Parent == target.Object && (target.Column == 0 || slices.Contains(key.ParentColumns, target.Column)) {
			keys, obstacles = append(keys, key), append(obstacles, partOf("constraint", key.Name, t))
		}
	}
	for _, check := range t.Checks {
		if uses(check.Condition.Dependencies(), target) {
			if checks = append(checks, check); !own {
				obstacles = append(obstacles, partOf("constraint", check.Name, t))
			}
		}
	}
	for _, c := range t.Columns {
		switch {
		case p.dropping[catalog.Dependency{Object: t.ID, Column: c.ID}]:
		case uses(c.Generated.Dependencies(), target), c.Type.User != nil && catalog.ID(c.Type.User.ID) == target.Object:
			if columns = append(columns, c); !c.Hidden {
				obstacles = append(obstacles, partOf("column", c.Name, t))
			} else if !own {
				obstacles = append(obstacles, "an index of "+describe(t))
			}
		case uses(c.Default.Dependencies(), target):
			defaults, obstacles = append(defaults, c), append(obstacles, "the default of "+partOf("column", c.Name, t))
		}
	}
	if len(obstacles) > 0 && !p.cascade {
		return inUse(subject, obstacles[0])
	}
	p.noteCascade(obstacles...)
	err := p.changeTable(t, func(d *draft) error {
		for _, check := range checks {
			d.t.Checks = without(d.t.Checks, check)
		}
		for _, c := range defaults {
			d.t.Column(c.ID).Default = nil
		}
		for _, key := range keys {
			if err := d.dropForeignKey(key); err != nil {
				return err
			}
		}
		return nil
	})
	for i := 0; i < len(columns) && err == nil; i++ {
		err = p.column(p.Schema().Table(t.ID), columns[i])
	}
	return err
}

// dropDependentsInDomain removes the checks of a domain that use target.
func (p *dropper) dropDependentsInDomain(domain *catalog.Type, target catalog.Dependency, subject string) error {
	if err := p.requireCascade(subject, "a constraint of "+describe(domain)); err != nil {
		return err
	}
	changed := domain.Copy().(*catalog.Type)
	changed.Checks = slices.DeleteFunc(changed.Checks, func(c *catalog.Check) bool { return uses(c.Condition.Dependencies(), target) })
	return p.putType(changed)
}

// detachIdentity frees the column that draws from a sequence, unless that is going too.
func (p *dropper) detachIdentity(sequence *catalog.Sequence) error {
	t, c := p.identityColumn(sequence)
	if c == nil || p.dropping[whole(t)] || p.dropping[sequence.OwnedBy] {
		return nil
	}
	if !c.Serial {
		err := sqlerr.New(sqlerr.DependentObjectsExist, "cannot drop %s because %s requires it", describe(sequence), partOf("column", c.Name, t))
		return sqlerr.Hinted(err, "use ALTER TABLE ... ALTER COLUMN ... DROP IDENTITY")
	}
	if err := p.requireCascade(describe(sequence), "the default of "+partOf("column", c.Name, t)); err != nil {
		return err
	}
	return p.changeTable(t, func(d *draft) error {
		clearIdentity(d.t.Column(c.ID))
		return nil
	})
}
