// Package schema describes the entities from which ent generates the package above.
package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
)

// Part is a piece of a machine, which may be made of other parts.
type Part struct{ ent.Schema }

// Fields lists a part's columns.
func (Part) Fields() []ent.Field {
	return []ent.Field{field.String("code").Unique(), field.Int("grams"), field.Strings("tags").Optional()}
}

// Edges links a part to the one it belongs to.
func (Part) Edges() []ent.Edge {
	return []ent.Edge{edge.To("pieces", Part.Type).From("assembly").Unique()}
}
