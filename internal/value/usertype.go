package value

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// UserClass tells the kinds of user-defined type apart. The numbers are stored in files.
type UserClass uint8

// The classes of user-defined type.
const (
	DomainClass   UserClass = iota // mixes freely with its base type
	DistinctClass                  // needs a CAST to or from any other type
	EnumClass
)

// UserType is a type made by CREATE DOMAIN or CREATE TYPE. It is immutable: a
// change makes a copy with the same ID.
type UserType struct {
	ID     uint64
	Name   string
	Class  UserClass
	Labels []EnumLabel // of an enum, by ascending Order
	Base   *UserType   // the enum beneath a domain or distinct type, if there is one
}

// EnumLabel is one value of an enum. Rows and keys store Order, which never changes.
type EnumLabel struct {
	Name  string
	Order int64
}

const (
	labelSpacing = 1 << 32 // between labels added at either end
	labelStep    = 1 << 20 // between labels added one after another inside a gap
)

// EnumLabels numbers the labels of a new enum.
func EnumLabels(names []string) ([]EnumLabel, error) {
	labels := make([]EnumLabel, len(names))
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		if seen[name] {
			return nil, duplicateLabel(name)
		}
		seen[name] = true
		labels[i] = EnumLabel{name, int64(i) * labelSpacing}
	}
	return labels, nil
}

// WithLabel returns a copy of the enum u with one more label, placed before or
// after neighbor, or last if neighbor is empty.
func (u *UserType) WithLabel(name, neighbor string, before bool) (*UserType, error) {
	if u.labelIndex(name) >= 0 {
		return nil, duplicateLabel(name)
	}
	at := len(u.Labels)
	if neighbor != "" {
		if at = u.labelIndex(neighbor); at < 0 {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "%q is not an existing enum label", neighbor)
		}
		if !before {
			at++
		}
	}
	var order int64
	switch {
	case len(u.Labels) == 0:
	case at == len(u.Labels):
		order = u.Labels[at-1].Order + labelSpacing
	case at == 0:
		order = u.Labels[0].Order - labelSpacing
	default:
		low, high := u.Labels[at-1].Order, u.Labels[at].Order
		if high-low < 2 {
			return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "enum %q has no room for another label beside %q", u.Name, neighbor)
		}
		order = orderBetween(low, high)
	}
	grown := *u
	grown.Labels = slices.Insert(slices.Clone(u.Labels), at, EnumLabel{name, order})
	return &grown, nil
}

// orderBetween returns the sort number for a label between two others. It is the midpoint,
// unless exactly one of the two was itself added between labels. That suggests a run of
// additions, so most of the room is kept for the run to go on.
func orderBetween(low, high int64) int64 {
	half := (high - low) / 2
	switch lowInside, highInside := low%labelSpacing != 0, high%labelSpacing != 0; {
	case lowInside == highInside:
		return low + half
	case lowInside:
		return low + min(half, labelStep)
	}
	return high - min(half, labelStep)
}

// Label returns the label of the enum value v, or "" if u has none for it.
func (u *UserType) Label(v Value) string {
	labels := u.enum().Labels
	i, found := slices.BinarySearchFunc(labels, v.num, func(l EnumLabel, order int64) int { return cmp.Compare(l.Order, order) })
	if !found {
		return ""
	}
	return labels[i].Name
}

// parseLabel returns the enum value that has the given label.
func (u *UserType) parseLabel(name string) (Value, error) {
	enum := u.enum()
	i := enum.labelIndex(name)
	if i < 0 {
		return Value{}, sqlerr.New(sqlerr.InvalidText, "invalid input value for enum %s: %s", enum.Name, excerpt(name))
	}
	return newEnum(enum.Labels[i].Order), nil
}

func (u *UserType) enum() *UserType {
	if u.Base != nil {
		return u.Base
	}
	return u
}

func (u *UserType) labelIndex(name string) int {
	return slices.IndexFunc(u.Labels, func(l EnumLabel) bool { return l.Name == name })
}

func duplicateLabel(name string) error {
	return sqlerr.New(sqlerr.DuplicateObject, "enum label %q already exists", name)
}
