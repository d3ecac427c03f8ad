package pgcatalog

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// privilegeLetters has the letters of an aclitem, in their order there.
var privilegeLetters = [...]struct {
	letter    byte
	privilege catalog.Privilege
}{
	{'a', catalog.Insert}, {'r', catalog.Select}, {'w', catalog.Update}, {'d', catalog.Delete}, {'D', catalog.Truncate},
	{'x', catalog.References}, {'t', catalog.AddTrigger}, {'X', catalog.Execute}, {'U', catalog.Usage}, {'C', catalog.Create},
	{'T', temporaryPrivilege}, {'c', connectPrivilege},
}

// The privileges on a database, which every user has.
const temporaryPrivilege, connectPrivilege catalog.Privilege = "TEMPORARY", "CONNECT"

// defaultLetters gives, by the letter that acldefault takes for a kind of object, what its owner and everyone have in PostgreSQL.
var defaultLetters = map[string]struct{ owner, public string }{
	"r": {"arwdDxt", ""}, "s": {"rwU", ""}, "n": {"UC", ""}, "f": {"X", "X"}, "d": {"CTc", "Tc"}, "T": {"U", "U"}, "l": {"U", "U"},
	"L": {"rw", ""}, "t": {"C", ""}, "F": {"U", ""}, "S": {"U", ""}, "c": {},
}

var plainRoleName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\w*$`) })

func accessItem(grantee, letters, grantor string) value.Value {
	quote := func(name string) string {
		return reader.Either(plainRoleName().MatchString(name), name, `"`+strings.ReplaceAll(name, `"`, `""`)+`"`)
	}
	return value.NewText(quote(grantee) + "=" + letters + "/" + quote(grantor))
}

// DefaultAccessList is PostgreSQL's acldefault.
func DefaultAccessList(r *reader.Reader, kind string, owner oid.OID) (value.Value, error) {
	letters, known := defaultLetters[kind]
	if !known {
		return value.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "unrecognized object type abbreviation: %s", kind)
	}
	name, items := cmp.Or(RoleName(r, owner), fmt.Sprint(owner)), []value.Value{}
	if letters.public != "" {
		items = append(items, accessItem("", letters.public, name))
	}
	if letters.owner != "" {
		items = append(items, accessItem(name, letters.owner, name))
	}
	return value.NewArray(items), nil
}

// accessList returns the grants in sight on an object or on one column. It is NULL where they are PostgreSQL's defaults.
func accessList(r *reader.Reader, o catalog.Object, column catalog.ColumnID) value.Value {
	h := o.Head()
	kind := "r"
	var grants []catalog.Grant
	switch o := o.(type) {
	case *catalog.Sequence:
		kind = "s"
	case *catalog.Routine:
		kind = "f"
	case *catalog.Schema:
		if kind = "n"; o.IsOpen() {
			grants = append(grants, catalog.Grant{Privilege: catalog.Usage, Grantee: catalog.Public, Grantor: h.Owner})
		}
	}
	if len(h.Grants) > 0 {
		grants = append(grants, slices.DeleteFunc(r.Grants(o), func(g catalog.Grant) bool {
			return g.Column != column || column == 0 && g.Grantee == h.Owner
		})...)
	}
	if kind != "f" && h.ID != catalog.PublicSchema && len(grants) == 0 || kind == "f" && len(grants) == 1 && grants[0].Grantee == catalog.Public {
		return value.Value{}
	}
	name := func(id catalog.ID) string {
		return reader.Either(id == catalog.Public, "", reader.Either(id == h.Owner && isAsCreated(r, h), databaseOwnerName, r.Schema.NameOf(id)))
	}
	var items []value.Value
	if column == 0 {
		items = append(items, accessItem(name(h.Owner), defaultLetters[kind].owner, name(h.Owner)))
	}
	for len(grants) > 0 {
		first := grants[0]
		items = append(items, accessItem(name(first.Grantee), lettersOf(grants, first), name(first.Grantor)))
		grants = slices.DeleteFunc(grants, func(g catalog.Grant) bool { return g.Grantee == first.Grantee && g.Grantor == first.Grantor })
	}
	return value.NewArray(items)
}

// lettersOf spells those grants that have the grantee and the grantor of like.
func lettersOf(grants []catalog.Grant, like catalog.Grant) (letters string) {
	for _, p := range privilegeLetters {
		if i := slices.IndexFunc(grants, func(g catalog.Grant) bool {
			return g.Privilege == p.privilege && g.Grantee == like.Grantee && g.Grantor == like.Grantor
		}); i >= 0 {
			letters += string(p.letter) + reader.Either(grants[i].Grantable, "*", "")
		}
	}
	return letters
}

var accessItemSyntax = sync.OnceValue(func() *regexp.Regexp {
	const name = `(\w*|(?:"[^"]*")+)`
	return regexp.MustCompile(`^` + name + `=((?:\w\*?)*)/` + name + `$`)
})

// ExplodeAccessList returns the rows of aclexplode, end to end: grantor, grantee, privilege_type and is_grantable.
func ExplodeAccessList(r *reader.Reader, items []value.Value) (rows []value.Value, err error) {
	role := func(name string) value.Value {
		if quoted, ok := strings.CutPrefix(name, `"`); ok {
			name = strings.ReplaceAll(strings.TrimSuffix(quoted, `"`), `""`, `"`)
		}
		o, _ := lookUpRole(r, name)
		if name == databaseOwnerName {
			o = databaseOwner
		}
		return reader.Either(o == 0 && name != "", value.Value{}, oidValue(o))
	}
	for _, item := range items {
		parts := accessItemSyntax().FindStringSubmatch(item.Text())
		if parts == nil {
			return nil, sqlerr.New(sqlerr.InvalidText, "invalid input syntax for type aclitem: %q", item.Text())
		}
		for _, p := range privilegeLetters {
			if _, rest, has := strings.Cut(parts[2], string(p.letter)); has {
				rows = append(rows, role(parts[3]), role(parts[1]), value.NewText(string(p.privilege)), value.NewBool(strings.HasPrefix(rest, "*")))
			}
		}
	}
	return rows, nil
}
