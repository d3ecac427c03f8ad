package pgcatalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Question is a call of has_table_privilege or one of its kin. A role, an object and a column are each a name or a number.
type Question struct {
	Subject    string      // table, sequence, column, any_column, schema, function, type, database, language, tablespace or role
	Role       value.Value // NULL for the reader
	Object     value.Value
	Column     value.Value
	Privileges string // with commas between them; any one will do
}

var columnPrivileges = []catalog.Privilege{catalog.Select, catalog.Insert, catalog.Update, catalog.References}

// subjects gives the reg type that names each kind of object, and the privileges on it.
var subjects = map[string]struct {
	reg        value.Spelling
	privileges []catalog.Privilege
}{
	"table":      {value.SpelledRegClass, append([]catalog.Privilege{catalog.Delete, catalog.Truncate, catalog.AddTrigger}, columnPrivileges...)},
	"sequence":   {value.SpelledRegClass, []catalog.Privilege{catalog.Usage, catalog.Select, catalog.Update}},
	"column":     {value.SpelledRegClass, columnPrivileges},
	"any_column": {value.SpelledRegClass, columnPrivileges},
	"schema":     {value.SpelledRegNamespace, []catalog.Privilege{catalog.Usage, catalog.Create}},
	"function":   {value.SpelledRegProcedure, []catalog.Privilege{catalog.Execute}},
	"type":       {value.SpelledRegType, []catalog.Privilege{catalog.Usage}},
	"role":       {value.SpelledRegRole, []catalog.Privilege{catalog.Member, catalog.Usage}},
	"database":   {privileges: []catalog.Privilege{catalog.Create, connectPrivilege, temporaryPrivilege, "TEMP"}},
	"language":   {privileges: []catalog.Privilege{catalog.Usage}},
	"tablespace": {privileges: []catalog.Privilege{catalog.Create}},
}

// Answer is NULL for a number that no object or column has, and for another's rights to what the reader does not own.
func (q Question) Answer(r *reader.Reader) (value.Value, error) {
	role, err := q.role(r)
	if err != nil {
		return value.Value{}, err
	}
	target, err := q.target(r)
	if err != nil || target == nil || !r.Rights.Has(role) && !r.Rights.Owns(target) {
		return value.Value{}, err
	}
	column, err := q.column(target)
	if err != nil || column == 0 && q.Subject == "column" {
		return value.Value{}, err
	}
	rights, allowed := r.Schema.RightsOf(role), false
	for word := range strings.SplitSeq(q.Privileges, ",") {
		word = strings.TrimSpace(word)
		name, grantable := strings.CutSuffix(strings.Replace(strings.ToUpper(word), " ADMIN ", " GRANT ", 1), " WITH GRANT OPTION")
		p := catalog.Privilege(name)
		if !slices.Contains(subjects[q.Subject].privileges, p) {
			return value.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "unrecognized privilege type: %q", word)
		}
		if grantable {
			allowed = allowed || rights.Owns(target) || slices.ContainsFunc(target.Head().Grants, func(g catalog.Grant) bool {
				return g.Grantable && rights.Has(g.Grantee) && (g.Privilege == p || q.Subject == "role") && (g.Column == 0 || g.Column == column || column == catalog.AnyColumn)
			})
		} else {
			allowed = allowed || q.allows(r, rights, target, p, column)
		}
	}
	return value.NewBool(allowed), nil
}

func (q Question) allows(r *reader.Reader, rights catalog.Rights, target catalog.Object, p catalog.Privilege, column catalog.ColumnID) bool {
	switch id := target.Head().ID; {
	case q.Subject == "role":
		return rights.Has(id)
	case q.Subject == "schema" && p == catalog.Usage && (id == catalog.NoID || !needsUsage(r, target)),
		q.Subject == "type", q.Subject == "language", q.Subject == "database" && p != catalog.Create, p == catalog.Execute && id == catalog.NoID:
		return true
	}
	return rights.Allows(target, p, column)
}

func needsUsage(r *reader.Reader, o catalog.Object) bool {
	schema, ok := o.(*catalog.Schema)
	return ok && schema.NeedsUsage(r.Dialect)
}

// role returns PUBLIC for a number that no role has.
func (q Question) role(r *reader.Reader) (catalog.ID, error) {
	o := oid.OID(q.Role.Int())
	switch {
	case q.Role.IsNull():
		return r.User, nil
	case q.Role.Kind() == value.Text && q.Role.Text() == "public":
		return catalog.Public, nil
	case q.Role.Kind() == value.Text:
		var err error
		if o, err = lookUpRole(r, q.Role.Text()); err != nil {
			return catalog.NoID, err
		}
	}
	if role, ok := o.Object(r.Schema).(*catalog.Role); ok {
		return role.ID, nil
	}
	return catalog.Public, nil
}

// target returns the object asked about, or nil. A schema without an id stands for anything built in.
func (q Question) target(r *reader.Reader) (_ catalog.Object, err error) {
	o, reg := oid.OID(q.Object.Int()), subjects[q.Subject].reg
	builtIn := &catalog.Schema{Header: system}
	switch isName := q.Object.Kind() == value.Text; {
	case q.Subject == "database":
		return findDatabase(r, q.Object)
	case reg == 0:
		known := reader.Either(q.Subject == "language", languages, tablespaces)
		if slices.ContainsFunc(known, func(f fixedObject) bool { return isName && f.name == q.Object.Text() || !isName && f.oid == o }) {
			return builtIn, nil
		} else if isName {
			err = sqlerr.New(sqlerr.UndefinedObject, "%s %q does not exist", q.Subject, q.Object.Text())
		}
		return nil, err
	case isName && (q.Subject == "schema" || q.Subject == "role"):
		o, err = Lookup(r, reg, ast.QuoteIdent(q.Object.Text()))
	case isName:
		o, err = Lookup(r, reg, q.Object.Text())
	}
	switch t := systemTable(r, o); {
	case err != nil || o == 0:
		return nil, err
	case t != nil && reg == value.SpelledRegClass:
		return &t.Relation, nil
	case o.Object(r.Schema) != nil:
		return o.Object(r.Schema), nil
	case o < oid.FirstUser && Name(r, reg, o) != fmt.Sprint(o):
		return builtIn, nil
	}
	return r.Holder(o), nil
}

// column returns 0 for the whole object, and for a number that no column has.
func (q Question) column(relation catalog.Object) (catalog.ColumnID, error) {
	if q.Subject != "column" {
		return reader.Either(q.Subject == "any_column", catalog.AnyColumn, 0), nil
	}
	isName := q.Column.Kind() == value.Text
	for _, c := range catalog.ColumnsOf(relation) {
		if !c.Hidden && (isName && strings.EqualFold(c.Name, q.Column.Text()) || !isName && int64(reader.PlaceOf(relation, c.ID)) == q.Column.Int()) {
			return c.ID, nil
		}
	}
	if isName {
		return 0, sqlerr.New(sqlerr.UndefinedColumn, "column %q of relation %q does not exist", q.Column.Text(), relation.Head().Name)
	}
	return 0, nil
}
