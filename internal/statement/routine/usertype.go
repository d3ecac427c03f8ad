package routine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// A run is not one statement, so an enum may gain labels and a domain checks while a variable of it is in use.

// presentType returns t as a schema now defines it.
func presentType(schema *catalog.Snapshot, t value.Type) value.Type {
	if t.User != nil {
		if defined, ok := schema.Get(catalog.ID(t.User.ID)).(*catalog.Type); ok {
			t.User = defined.Type.User
		}
	}
	return t
}

// boundType is the type under which SQL reads a variable. It leaves a domain out, so that a column of it tests the value afresh.
func boundType(schema *catalog.Snapshot, t value.Type) value.Type {
	if t = presentType(schema, t); isDomain(t) {
		return t.Base()
	}
	return t
}

func isDomain(t value.Type) bool { return t.User != nil && t.User.Class == value.DomainClass }

func (a *Activation) typeOf(slot int) value.Type {
	return presentType(a.types, a.program.variables[slot].typ)
}

// followTypes drops what was compiled for an earlier schema.
func (a *Activation) followTypes() error {
	world, err := a.machine.world()
	if err == nil && world.Schema != a.types {
		a.types, a.conversions = world.Schema, nil
		clear(a.compiled)
	}
	return err
}

// checkLabels fails if the current row has a label that its column, whose type the caller already has, cannot spell.
func (a *Activation) checkLabels() error {
	if a.types == a.world.Schema {
		return nil
	}
	for i, v := range a.Row(nil) {
		column := &a.call.Columns[i]
		if v.Kind() == value.Enum && column.Type.User.Label(v) == "" && presentType(a.types, column.Type).User.Label(v) != "" {
			return sqlerr.New(sqlerr.NotInPrerequisiteState, "column %q holds a label that was added to its type after the CALL began", column.Name)
		}
	}
	return nil
}
