package systable_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

const schema = `
	CREATE SCHEMA aside;
	CREATE TYPE aside.mood AS ENUM ('sad', 'glad');
	CREATE DOMAIN price AS NUMERIC(8,2) DEFAULT 1 CHECK (VALUE > 0);
	CREATE DOMAIN prices AS price CHECK (VALUE < 9);
	CREATE DOMAIN temper AS aside.mood;
	CREATE DISTINCT TYPE code AS INT;
	CREATE SEQUENCE ticket;
	CREATE FUNCTION twice(n price DEFAULT 2) RETURNS NUMERIC RETURN n * 2;
	CREATE PROCEDURE halve(IN n INT, OUT half INT) BEGIN SET half = n / 2; END;
	CREATE TABLE "Part" (id SERIAL PRIMARY KEY, m aside.mood[], p prices UNIQUE, c code DEFAULT nextval('ticket'), whole INT REFERENCES "Part");
	CREATE TABLE aside._part (id INT GENERATED ALWAYS AS IDENTITY, part INT REFERENCES "Part" CHECK (twice(part) > 0), next INT GENERATED ALWAYS AS (part + 1) STORED);
	CREATE INDEX "Part" ON aside._part ((part * 2)) WHERE id > 0;
	CREATE TRIGGER stamp BEFORE UPDATE OF whole ON "Part" BEGIN SET new.p = 1; END;
	CREATE VIEW wholes AS SELECT whole, twice(p) FROM "Part";
	CREATE MATERIALIZED VIEW counted AS SELECT count(*) FROM "Part";
	CREATE GLOBAL TEMPORARY TABLE basket (n INT PRIMARY KEY);
	CREATE ASSERTION few CHECK ((SELECT count(*) FROM "Part") < 9);
	COMMENT ON TABLE "Part" IS 'a'; COMMENT ON INDEX aside."Part" IS 'b'; COMMENT ON SCHEMA aside IS 'c'; COMMENT ON DOMAIN price IS 'd';
	COMMENT ON COLUMN "Part".id IS 'e'; SELECT nextval('ticket');
	CREATE ROLE clerk; GRANT SELECT (id, m) ON "Part" TO clerk; GRANT SELECT ON aside._part, wholes TO clerk;
	CREATE CATALOG other; CREATE TABLE other.public.far (n INT PRIMARY KEY)`

// asBothUsers runs a test as the administrator, and with few privileges.
func asBothUsers(t *testing.T, test func(*testing.T, *sql.DB)) {
	for _, role := range []string{"NONE", "clerk"} {
		t.Run(role, func(t *testing.T) {
			db := dbtest.Open(t, ":memory:", strings.Split(schema, ";\n")...)
			db.SetMaxOpenConns(1)
			dbtest.Exec(t, db, "SET ROLE "+role+"; CREATE TEMPORARY TABLE scratch (n SERIAL PRIMARY KEY)")
			test(t, db)
		})
	}
}

func sortedRows(t *testing.T, db *sql.DB, query string) answer.Rows {
	t.Helper()
	rows, err := answer.Of(db, query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	rows.Sort()
	return rows
}

func TestLookUpsByKeyMissNoRow(t *testing.T) {
	asBothUsers(t, func(t *testing.T, db *sql.DB) {
		for _, table := range systable.All() {
			name := table.Described.Schema + "." + table.Name
			sortedRows(t, db, "SELECT * FROM "+name)
			for _, key := range table.Keys {
				column := table.Described.Columns[key].Name
				all := sortedRows(t, db, fmt.Sprintf("SELECT %s, count(*) FROM %s WHERE %[1]s IS NOT NULL GROUP BY 1", column, name))
				// LIMIT keeps the subquery from becoming a join, which might not look the key up.
				found := sortedRows(t, db, fmt.Sprintf(`SELECT k, (SELECT count(*) FROM (SELECT 1 FROM %[2]s WHERE %[1]s = k LIMIT 9999) matches)
					FROM (SELECT DISTINCT %[1]s AS k FROM %[2]s WHERE %[1]s IS NOT NULL) keys`, column, name))
				if err := answer.Compare(found, all, 0); err != nil {
					t.Errorf("%s.%s: %v", name, column, err)
				}
			}
		}
	})
}

func TestFunctionsTakeAnyOID(t *testing.T) {
	calls := strings.Split(`o::regclass; o::regtype; o::regprocedure; o::regnamespace; o::regrole; format_type(o, 70000); pg_get_indexdef(o);
		pg_get_indexdef(o, 2, true); pg_get_constraintdef(o, true); pg_get_viewdef(o); pg_get_ruledef(o); pg_get_triggerdef(o); pg_get_functiondef(o);
		pg_get_function_arguments(o); pg_get_function_result(o); pg_get_function_arg_default(o, 1); obj_description(o); col_description(o, 1);
		pg_get_expr('{DEFAULT ' || o || '}', o); pg_get_expr('{KEYS ' || o || '}', o); pg_table_is_visible(o); pg_type_is_visible(o);
		pg_total_relation_size(o); pg_relation_is_updatable(o, true); pg_index_column_has_property(o, 1, 'asc'); pg_sequence_last_value(o);
		has_table_privilege(o, 'select'); has_column_privilege(o, 1, 'select'); has_schema_privilege(o, 'usage'); has_function_privilege(o, 'execute');
		pg_has_role(o, 'member'); has_type_privilege(o, o, 'usage')`, ";")
	asBothUsers(t, func(t *testing.T, db *sql.DB) {
		for _, call := range calls {
			rows := sortedRows(t, db, "SELECT DISTINCT "+call+` FROM (SELECT n::oid FROM generate_series(0, 30) n UNION SELECT generate_series(16380, 16600)
				UNION SELECT oid FROM pg_constraint UNION SELECT oid FROM pg_attrdef UNION SELECT 1259 UNION SELECT 4294967295) all_oids (o)`)
			if strings.HasSuffix(t.Name(), "NONE") && len(rows) < 2 {
				t.Errorf("%s gives one answer for every OID", call)
			}
		}
	})
}
