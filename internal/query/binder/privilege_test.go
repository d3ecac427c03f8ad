package binder

import (
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The reader may read t.id and t.name, write t.name and t.price, and use all of the view cheap.
func grantedFixture(t *testing.T) *fixture {
	f := newFixture(t)
	table := f.Catalog.Find(catalog.PublicSchema, catalog.Relations, "t").Copy()
	for privilege, columns := range map[catalog.Privilege][]catalog.ColumnID{catalog.Select: {1, 2}, catalog.Update: {2, 3}, catalog.Insert: {1, 3}} {
		for _, column := range columns {
			table.Head().Grants = append(table.Head().Grants, catalog.Grant{Privilege: privilege, Column: column, Grantee: reader})
		}
	}
	f.put(table)
	f.table("secret", "id int")
	f.put(&catalog.Sequence{Header: f.header("s")})
	f.put(&catalog.Routine{Header: f.header("fn"), Function: true, Returns: []catalog.Column{{Type: integerType}}})
	cheap, err := f.view("cheap", "SELECT id, price FROM t WHERE price < 10")
	f.must(err)
	for _, privilege := range []catalog.Privilege{catalog.Select, catalog.Update, catalog.Delete} {
		cheap.Grants = append(cheap.Grants, catalog.Grant{Privilege: privilege, Grantee: reader})
	}
	f.User = reader
	return f
}

func TestPrivilegesAllow(t *testing.T) {
	f := grantedFixture(t)
	for _, sql := range []string{
		"SELECT id, name, ROWID FROM t FOR UPDATE",
		"SELECT count(*) FROM t a JOIN t b USING (id)",
		"UPDATE t SET price = 1 WHERE id = 1 RETURNING name",
		"INSERT INTO t (id, price) VALUES (1, 2) ON CONFLICT (id) DO UPDATE SET price = 3",
		"SELECT price FROM cheap",
		"UPDATE cheap SET id = price",
		"DELETE FROM cheap RETURNING *",
	} {
		if _, err := f.bind(sql); err != nil {
			t.Errorf("%s: %v", sql, err)
		}
	}
}

func TestPrivilegesRefuse(t *testing.T) {
	f := grantedFixture(t)
	for _, sql := range []string{
		"SELECT 1 FROM secret",
		"SELECT * FROM t",
		"SELECT id FROM t ORDER BY price",
		"SELECT to_json(t) FROM t",
		"SELECT 1 FROM t a NATURAL JOIN t b",
		"SELECT j.price FROM (t JOIN (SELECT 1 id) o USING (id)) j",
		"SELECT x FROM t a (i, n, x)",
		"SELECT (SELECT price) FROM t",
		"SELECT 1 FROM t PIVOT (count(id) FOR name IN (a)) p",
		"WITH unused AS (SELECT price FROM t) SELECT 1",
		"UPDATE t SET id = 1",
		"UPDATE t SET price = price + 1",
		"UPDATE t SET name = 'a' RETURNING price",
		"UPDATE secret SET id = 1",
		"DELETE FROM t",
		"INSERT INTO t VALUES (1, 'a')",
		"INSERT INTO secret DEFAULT VALUES",
		"INSERT INTO cheap VALUES (1)",
		"INSERT INTO t (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET name = t.price",
		"MERGE INTO t USING cheap c ON t.id = c.id WHEN MATCHED THEN DELETE",
		"MERGE INTO secret USING cheap ON true WHEN MATCHED THEN DO NOTHING",
		"SELECT s.NEXTVAL",
		"SELECT currval('s')",
		"SELECT fn()",
	} {
		if _, err := f.bind(sql); codeOf(err) != sqlerr.InsufficientPrivilege {
			t.Errorf("%s: got %v, want it refused", sql, err)
		}
	}
}

func TestViewOfAnotherOwnerIsShielded(t *testing.T) {
	f := grantedFixture(t)
	for _, sql := range []string{"SELECT id FROM cheap WHERE 1 / price > 0", "DELETE FROM cheap WHERE 1 / price > 0"} {
		for user, want := range map[catalog.ID]bool{reader: true, owner: false} {
			f.User = user
			s, err := f.bind(sql)
			f.must(err)
			shielded := false
			plan.WalkNodes(s.Root, func(n plan.Node) {
				_, isBarrier := n.(*plan.Barrier)
				shielded = shielded || isBarrier
			})
			if shielded != want {
				t.Errorf("%s as user %d: barrier = %t", sql, user, shielded)
			}
		}
	}
}
