package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// RequireCommittedLabels applies dialect.CommittedLabels to a constant: it fails at a
// label that the running transaction has added to an enum that it did not make.
func RequireCommittedLabels(committed *catalog.Snapshot, v value.Value, t value.Type) error {
	if !v.IsNull() && t.Elem == value.Enum {
		for _, element := range v.Elements() {
			if err := RequireCommittedLabels(committed, element, t.Element()); err != nil {
				return err
			}
		}
	}
	if v.IsNull() || t.Kind != value.Enum {
		return nil
	}
	before, existed := committed.Get(catalog.ID(t.User.ID)).(*catalog.Type)
	if !existed || before.Type.User.Class != value.EnumClass ||
		slices.ContainsFunc(before.Type.User.Labels, func(l value.EnumLabel) bool { return l.Order == v.Int() }) {
		return nil
	}
	unsafe := sqlerr.New(sqlerr.UnsafeNewEnumValue, "unsafe use of new value %q of enum type %s", value.Format(v, t, nil), t.Name())
	return sqlerr.Hinted(unsafe, "new enum values must be committed before they can be used")
}
