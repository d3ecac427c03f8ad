package simulation

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// formatDetails adds the rarer encodings, and the fields of definitions that formatSchema leaves empty.
var formatDetails = `
	CREATE TABLE spelled (a CLOB, b WCHAR(2), c WVARCHAR(3), d NCLOB, e BINARY(2), f BLOB, g DECIMAL(5,-1),
		h TIME(3), i INTERVAL YEAR, j INTERVAL DAY TO SECOND(2), k INTERVAL MINUTE TO SECOND);
	CREATE DOMAIN cheer mood CHECK (VALUE <> 'low');
	CREATE TABLE edge (id INT PRIMARY KEY, ints INT[], moods mood[], texts TEXT[], f8 DOUBLE PRECISION, wide NUMERIC,
		y BYTEA, ts TIMESTAMP, jb JSONB, c cheer);
	CREATE INDEX edge_key ON edge (ints, moods, texts DESC, f8, wide, y, ts, jb) INCLUDE (c);
	INSERT INTO edge VALUES
		(1, '{1,NULL,-300}', '{high,low}', '{"",b}', 'NaN', -123456789012345678901234567890.5, '\x000102', '9999-12-31',
			'{"s": "x", "n": -1.50, "o": {}, "f": false}', 'high'),
		(2, '{}', NULL, ARRAY[repeat('long', 50)], '-Infinity', 0, '', '1969-12-31 23:59:59.5', '[]', NULL);
	CREATE TABLE broad AS SELECT ` + broadColumns() + `, repeat('w', 33000) AS last;
	ALTER TABLE broad ADD cost NUMERIC DEFAULT 1.50, ADD day DATE DEFAULT '2000-02-29', ADD list INT[] DEFAULT '{7}', ADD m mood DEFAULT 'level';
	CREATE INDEX broad_key ON broad (cost, day, list, m);

	CREATE DOMAIN bargain price CHECK (VALUE < 5);
	CREATE TABLE pair (a INT, b INT DEFAULT 0, PRIMARY KEY (a, b), UNIQUE (b) DEFERRABLE INITIALLY DEFERRED);
	INSERT INTO pair VALUES (1, 1), (2, 2);
	CREATE TABLE link (a INT, b INT, c INT, d INT, worth bargain, n BIGINT DEFAULT nextval('odd') CHECK (twice(1) = 2));
	INSERT INTO link VALUES (9, 9, 2, 2, 1, 0);
	ALTER TABLE link
		ADD CONSTRAINT loose FOREIGN KEY (a, b) REFERENCES pair MATCH FULL ON UPDATE RESTRICT ON DELETE SET DEFAULT DEFERRABLE NOT VALID,
		ADD CONSTRAINT firm FOREIGN KEY (c, d) REFERENCES pair ON DELETE SET NULL,
		ADD CONSTRAINT known CHECK (a IN (SELECT a FROM pair)) DEFERRABLE NOT VALID;
	COMMENT ON COLUMN link.a IS 'a column'; COMMENT ON INDEX edge_key IS 'an index';
	COMMENT ON CONSTRAINT loose ON link IS 'a key'; COMMENT ON CONSTRAINT known ON link IS 'a check';
	CREATE ASSERTION some_pair CHECK (EXISTS (SELECT 1 FROM pair)) DEFERRABLE INITIALLY DEFERRED;
	CREATE VIEW near AS SELECT a, 'high'::mood AS m FROM pair WHERE a < 5 WITH LOCAL CHECK OPTION;
	CREATE PROCEDURE whose RETURNS (name TEXT) SQL SECURITY INVOKER BEGIN name := current_user; END;
	GRANT ALL ON pair TO ida; GRANT CREATE, USAGE ON SCHEMA public TO ida;
	SET ROLE ida;
	CREATE TRIGGER guest BEFORE INSERT ON public.pair FOR EACH ROW BEGIN RETURN SQLERROR 'guest'; END;
	RESET ROLE;
	ALTER TABLE note SET OPTIMISTIC; ALTER TABLE many SET OPTIMISTIC;
	ALTER DATABASE dba SET READ_COMMITTED_SNAPSHOT OFF;

	CREATE TABLE fact (id INT PRIMARY KEY, tag TEXT, n NUMERIC, f DOUBLE PRECISION, span INTERVAL);
	INSERT INTO fact VALUES (1, 'a', 1.5, 'NaN', '1 day'), (2, 'a', 2.25, 'Infinity', '2 days'), (3, 'a', 3, 0.1, NULL),
		(4, repeat('tag', 50), 4, '-Infinity', NULL), (5, repeat('tag', 50), 5, 0.2, NULL), (6, 'b', 6, 0.3, '1 hour');
	CREATE MATERIALIZED VIEW tallied AS SELECT tag, sum(n) AS n, sum(f) AS f, count(span) FILTER (WHERE id > 1) AS c FROM fact GROUP BY tag;
	CREATE MATERIALIZED VIEW padded AS SELECT f.id, p.b FROM fact f LEFT JOIN pair p ON p.a = f.id ORDER BY 1;
	CREATE MATERIALIZED VIEW with_distinct AS SELECT DISTINCT tag FROM fact;
	CREATE MATERIALIZED VIEW with_distinct_count AS SELECT count(DISTINCT tag) FROM fact;
	CREATE MATERIALIZED VIEW with_having AS SELECT tag FROM fact GROUP BY tag HAVING count(*) > 1;
	CREATE MATERIALIZED VIEW with_interval AS SELECT tag, sum(span) FROM fact GROUP BY tag;
	CREATE MATERIALIZED VIEW with_rollup AS SELECT tag, count(*) FROM fact GROUP BY ROLLUP (tag);
	CREATE MATERIALIZED VIEW with_subquery AS SELECT id FROM fact WHERE id NOT IN (SELECT a FROM pair);
	CREATE MATERIALIZED VIEW with_union AS SELECT tag FROM fact UNION ALL SELECT tag FROM fact;
	CREATE MATERIALIZED VIEW with_lateral AS SELECT id, b FROM fact, LATERAL (SELECT b FROM pair WHERE a <= id) p`

func broadColumns() string {
	var columns []string
	for i := range 64 {
		columns = append(columns, fmt.Sprintf("%d AS c%[1]d", i))
	}
	return strings.Join(columns, ", ")
}

func checkFormatDetails(t *testing.T, s session) {
	s.want(t, `INSERT INTO spelled (b, c, e, g, h, i, j) VALUES ('x ', 'x ', 'C0DE', 126, '01:02:03.4567', '2', '1 00:00:01.239') RETURNING b, c, e, g, h, i, j`,
		"x|x |C0DE|130|01:02:03.457|2 years|1 day 00:00:01.24")
	s.want(t, "SELECT * FROM edge WHERE id = 1",
		`1|{1,NULL,-300}|{high,low}|{"",b}|NaN|-123456789012345678901234567890.5|\x000102|9999-12-31 00:00:00|{"f": false, "n": -1.50, "o": {}, "s": "x"}|high`)
	s.want(t, "SELECT ints, length(texts[1]), f8, wide, y, ts, jb FROM edge WHERE id = 2", `{}|200|-Infinity|0|\x|1969-12-31 23:59:59.5|[]`)
	s.want(t, "SELECT c0, c63, length(last), cost, day, list, m FROM broad", "0|63|33000|1.50|2000-02-29|{7}|level")
	s.want(t, "CALL whose", "dba")
	for text, code := range map[string]string{
		"INSERT INTO edge (id, c) VALUES (3, 'low')":        sqlerr.CheckViolation,
		"INSERT INTO link (worth, n) VALUES (0, 0)":         sqlerr.CheckViolation,
		"INSERT INTO link (a, n) VALUES (1, 0)":             sqlerr.ForeignKeyViolation,
		"INSERT INTO pair VALUES (3, 3)":                    "P0001",
		"UPDATE near SET a = 7 WHERE a = 1":                 "44000",
		"ALTER TABLE link VALIDATE CONSTRAINT loose":        sqlerr.ForeignKeyViolation,
		"BEGIN; DELETE FROM link; DELETE FROM pair; COMMIT": sqlerr.CheckViolation,
		"BEGIN; UPDATE pair SET b = 2 WHERE a = 1; COMMIT":  sqlerr.UniqueViolation,
	} {
		s.refuses(t, text, code)
	}
	// Only a write finds a view's rows by their keys. The Check that follows compares each view with its query.
	s.run(t, "DELETE FROM fact WHERE id IN (1, 2, 4); UPDATE fact SET tag = 'a' WHERE id = 6")
	s.want(t, "SELECT left(tag, 3), n, f, c FROM tallied ORDER BY 1", "a|9|0.4|1;tag|5|0.2|0")
}

// format1Fields are the fields that definitions of format 1 have, by type.
var format1Fields = map[string]string{
	"catalog.Assertion":    "Condition Header Timing",
	"catalog.Catalog":      "Header Pessimistic",
	"catalog.Check":        "Comment Condition Inherited Name NotValid Subqueries Timing",
	"catalog.Column":       "Comment Default Field Generated Hidden ID Identity IdentityAlways Missing Name NotNull Serial Type",
	"catalog.Dependency":   "Column Object",
	"catalog.Event":        "Header Params",
	"catalog.ForeignKey":   "Columns Comment MatchFull Name NotValid OnDelete OnUpdate Parent ParentColumns Timing",
	"catalog.Grant":        "Column Grantable Granted Grantee Grantor Privilege",
	"catalog.Header":       "Comment Created Grants ID Name Owner Parent",
	"catalog.Index":        "Comment ID Include Keys Name NullsNotDistinct Origin Predicate Timing Unique",
	"catalog.IndexKey":     "Column Descending NullsFirst",
	"catalog.Parameter":    "Column In Out",
	"catalog.Pin":          "Columns Name Namespace Object",
	"catalog.PinnedColumn": "ID Name Used",
	"catalog.Role":         "Header User Verifier",
	"catalog.Routine":      "Definition Function Header Invoker Params Returns",
	"catalog.Schema":       "Header",
	"catalog.Sequence":     "Counter Cycle Dense Header Increment Integer Max Min OwnedBy Start",
	"catalog.Source":       "Pins Text",
	"catalog.Table":        "Checks Columns Concurrency DeleteOnCommit Fields ForeignKeys Header InMemory Indexes LastColumn Persistence Query Storage",
	"catalog.Trigger":      "Before Columns Definition Disabled Guest Header OnDelete OnInsert OnUpdate",
	"catalog.Type":         "Base Checks Default Header NotNull OwnNotNull Type",
	"catalog.View":         "CheckOption Columns Header Query",
	"value.EnumLabel":      "Name Order",
	"value.Type":           "Elem HasScale Kind Length Scale Spelling User",
	"value.UserType":       "Base Class ID Labels Name",
}

// A JSON name that was changed leaves its field empty in every kept definition.
func TestFormat1FillsEveryFieldOfTheCatalog(t *testing.T) {
	store, err := table.Open(keptFormatFiles(t).disk(t), dataFile, table.Options{Manual: true})
	must.Succeed(t, err)
	defer store.Close()
	stored, err := live.Load(store, false, false)
	must.Succeed(t, err)
	filled := map[string]bool{}
	for o := range stored.Snapshot().All() {
		noteFields(reflect.ValueOf(o), filled)
	}
	for owner, fields := range format1Fields {
		for field := range strings.FieldsSeq(fields) {
			if !filled[owner+"."+field] {
				t.Errorf("no definition in %s has a %s.%s", formatDirectory, owner, field)
			}
		}
	}
}

// noteFields adds the exported fields in reach of v, as true where one is not empty.
func noteFields(v reflect.Value, filled map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		noteFields(v.Elem(), filled)
	case reflect.Slice:
		for i := range v.Len() {
			noteFields(v.Index(i), filled)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() {
				name := v.Type().String() + "." + field.Name
				filled[name] = filled[name] || !v.Field(i).IsZero()
				noteFields(v.Field(i), filled)
			}
		}
	}
}
