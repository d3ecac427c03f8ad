package catalog

import (
	"encoding/json"
	"reflect"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// storedKinds makes an empty object for each tag that a stored definition may have.
var storedKinds = map[string]func() Object{
	"assertion": func() Object { return new(Assertion) },
	"catalog":   func() Object { return new(Catalog) },
	"event":     func() Object { return new(Event) },
	"role":      func() Object { return new(Role) },
	"routine":   func() Object { return new(Routine) },
	"schema":    func() Object { return new(Schema) },
	"sequence":  func() Object { return new(Sequence) },
	"table":     func() Object { return new(Table) },
	"trigger":   func() Object { return new(Trigger) },
	"type":      func() Object { return new(Type) },
	"view":      func() Object { return new(View) },
}

// Encode returns the stored form of an object: a tag for its Go type, and its fields as JSON.
func Encode(o Object) (tag string, definition []byte, err error) {
	for tag, empty := range storedKinds {
		if reflect.TypeOf(empty()) == reflect.TypeOf(o) {
			definition, err = json.Marshal(o)
			return tag, definition, err
		}
	}
	return "", nil, sqlerr.New(sqlerr.InternalError, "a %s has no stored form", o.Kind())
}

// Decode is the inverse of Encode.
func Decode(tag string, definition []byte) (Object, error) {
	empty, known := storedKinds[tag]
	if !known {
		return nil, sqlerr.Corrupt("the catalog holds an object of the unknown kind %q", tag)
	}
	o := empty()
	if err := json.Unmarshal(definition, o); err != nil {
		return nil, sqlerr.Wrap(err, sqlerr.DataCorrupted, "the definition of a %s is damaged", tag)
	}
	return o, nil
}

// storedType spells out value.Type, so that the file format does not follow its field names.
// It repeats a user's type in full: DDL that changes one rewrites the objects that use it.
type storedType struct {
	Kind     value.Kind      `json:"kind"`
	Elem     value.Kind      `json:"elem,omitempty"`
	Spelling value.Spelling  `json:"spelling,omitempty"`
	HasScale bool            `json:"hasScale,omitempty"`
	Scale    int16           `json:"scale,omitempty"`
	Length   int32           `json:"length,omitempty"`
	Padded   bool            `json:"padded,omitempty"`
	User     *storedUserType `json:"user,omitempty"`
}

type storedUserType struct {
	ID     uint64          `json:"id"`
	Name   string          `json:"name"`
	Class  value.UserClass `json:"class"`
	Labels []storedLabel   `json:"labels,omitempty"`
	Base   *storedUserType `json:"base,omitempty"`
}

type storedLabel struct {
	Name  string `json:"name"`
	Order int64  `json:"order"`
}

func storeType(t value.Type) storedType {
	return storedType{t.Kind, t.Elem, t.Spelling, t.HasScale, t.Scale, t.Length, t.Padded, storeUserType(t.User)}
}

func (t storedType) load() value.Type {
	return value.Type{Kind: t.Kind, Elem: t.Elem, Spelling: t.Spelling, HasScale: t.HasScale,
		Scale: t.Scale, Length: t.Length, Padded: t.Padded, User: t.User.load()}
}

func storeUserType(u *value.UserType) *storedUserType {
	if u == nil {
		return nil
	}
	stored := &storedUserType{ID: u.ID, Name: u.Name, Class: u.Class, Base: storeUserType(u.Base)}
	for _, label := range u.Labels {
		stored.Labels = append(stored.Labels, storedLabel(label))
	}
	return stored
}

func (u *storedUserType) load() *value.UserType {
	if u == nil {
		return nil
	}
	loaded := &value.UserType{ID: u.ID, Name: u.Name, Class: u.Class, Base: u.Base.load()}
	for _, label := range u.Labels {
		loaded.Labels = append(loaded.Labels, value.EnumLabel(label))
	}
	return loaded
}

type (
	plainColumn  Column
	storedColumn struct {
		*plainColumn
		Type    storedType `json:"type"`
		Missing []byte     `json:"missing,omitempty"`
	}
	plainType         Type
	storedDefinedType struct {
		*plainType
		Type storedType `json:"type"`
	}
)

// MarshalJSON adds the column's type and missing value.
func (c Column) MarshalJSON() ([]byte, error) {
	stored := storedColumn{plainColumn: (*plainColumn)(&c), Type: storeType(c.Type)}
	if !c.Missing.IsNull() {
		stored.Missing = value.AppendValue(nil, c.Missing)
	}
	return json.Marshal(stored)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (c *Column) UnmarshalJSON(data []byte) error {
	stored := storedColumn{plainColumn: (*plainColumn)(c)}
	err := json.Unmarshal(data, &stored)
	c.Type = stored.Type.load()
	if err == nil && stored.Missing != nil {
		c.Missing, _, err = value.DecodeValue(stored.Missing, nil)
	}
	return err
}

// MarshalJSON adds the type that t defines.
func (t *Type) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedDefinedType{(*plainType)(t), storeType(t.Type)})
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (t *Type) UnmarshalJSON(data []byte) error {
	stored := storedDefinedType{plainType: (*plainType)(t)}
	err := json.Unmarshal(data, &stored)
	t.Type = stored.Type.load()
	return err
}
