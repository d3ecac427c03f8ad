package catalog

import "slices"

// BuiltInExtension is one that migrations install to generate UUIDs, with its version in PostgreSQL. Its functions are always there.
type BuiltInExtension struct {
	Name, Version, Comment string
	Functions              []string
}

// BuiltInExtensions are all that can be created.
var BuiltInExtensions = [...]BuiltInExtension{
	{"pgcrypto", "1.3", "cryptographic functions", []string{"gen_random_bytes", "gen_random_uuid"}},
	{"uuid-ossp", "1.1", "generate universally unique identifiers (UUIDs)", []string{"uuid_generate_v4", "uuid_nil"}},
}

// Extension records that a built-in extension has been created in a catalog.
type Extension struct {
	Name    string `json:"name"`
	Schema  ID     `json:"schema,omitempty"` // NoID for pg_catalog
	Owner   ID     `json:"owner,omitempty"`
	Comment string `json:"comment,omitempty"`
}

// Extension returns the extension of a name in a catalog. It goes with its schema, and passes to the administrator if its owner is dropped.
func (s *Snapshot) Extension(catalog ID, name string) (e Extension, created bool) {
	c, ok := s.Get(catalog).(*Catalog)
	if !ok {
		return e, false
	}
	i := slices.IndexFunc(c.Extensions, func(e Extension) bool { return e.Name == name })
	if i < 0 {
		return e, false
	}
	if e = c.Extensions[i]; s.Get(e.Owner) == nil {
		e.Owner = Administrator
	}
	return e, e.Schema == NoID || s.Get(e.Schema) != nil
}

// ExtensionSchema returns the schema in which a catalog has the extension that a built-in function belongs to, or NoID.
func (s *Snapshot) ExtensionSchema(catalog ID, function string) ID {
	for _, builtIn := range BuiltInExtensions {
		if e, created := s.Extension(catalog, builtIn.Name); created && slices.Contains(builtIn.Functions, function) {
			return e.Schema
		}
	}
	return NoID
}
