-- One of each thing that a dump must carry, with the changes that make it hard to.
CREATE USER ann PASSWORD 'Ann''s secret';
CREATE USER "Bob B" IDENTIFIED BY hunter2;
CREATE USER cy;
CREATE ROLE clerks;
CREATE ROLE auditors;
GRANT clerks TO cy WITH ADMIN OPTION;
GRANT clerks TO ann GRANTED BY cy;
GRANT sys_console_role TO auditors;
COMMENT ON ROLE clerks IS 'front desk';
CREATE CATALOG archive;
CREATE SCHEMA archive."Old ""Years""" AUTHORIZATION ann;
CREATE SCHEMA sales;
GRANT USAGE, CREATE ON SCHEMA sales TO clerks;
COMMENT ON SCHEMA sales IS 'it''s; two
lines';
COMMENT ON CATALOG archive IS 'cold';

CREATE TYPE mood AS ENUM ('low', 'it''s ok', 'high');
ALTER TYPE mood ADD VALUE 'flat' AFTER 'low';
CREATE TYPE metres AS NUMERIC(8,1);
CREATE DOMAIN positive INT NOT NULL DEFAULT 1 CHECK (VALUE > 0);
CREATE DOMAIN digit positive CHECK (VALUE < 10);
ALTER DOMAIN digit DROP DEFAULT;
CREATE DOMAIN cheerful mood CHECK (VALUE <> 'low');
CREATE DOMAIN code TEXT;
CREATE FUNCTION is_short(c TEXT) RETURNS BOOLEAN IMMUTABLE BEGIN RETURN length(c) < 5; END;
CREATE FUNCTION twice(n positive = 2) RETURNS INT IMMUTABLE BEGIN RETURN 2 * n; END;
CREATE SEQUENCE ticket START 100 INCREMENT 5;
CREATE DENSE SEQUENCE invoice_no;
CREATE SEQUENCE countdown AS SMALLINT INCREMENT -1 MINVALUE 0 MAXVALUE 9 CYCLE;
CREATE SEQUENCE untouched START 7;
CREATE EVENT restocked (item INT, feeling mood);

CREATE TABLE every_type (
    b BOOLEAN, ti TINYINT, i BIGINT, r REAL, d DOUBLE PRECISION, n NUMERIC, n2 DECIMAL(10,2), c CHAR(3), v VARCHAR(20), t TEXT,
    by BYTEA, vb VARBINARY(8), bl BLOB, dt DATE, tm TIME(3), ts TIMESTAMP, tz TIMESTAMPTZ, iv INTERVAL, u UUID, j JSON, jb JSONB,
    m mood, len metres, dg digit, ch cheerful, a TEXT[], ai INT[], am mood[], k code
);
INSERT INTO every_type VALUES
    (true, -128, -9223372036854775808, 0.1, 'NaN', 1.2300, -5.5, 'ab', '\N', E'tab\t line\n cr\r\n back\\ nul\000 日本;',
     '\x005c0a', X'00FF', '\x', '0001-01-01', '23:59:59.999', '9999-12-31 23:59:59.123456789', '1883-11-18 12:00:00-04:56', '-1 year 2 days -00:00:01.5',
     '123e4567-e89b-12d3-a456-426614174000', E'{ "a" :\n 1, "a": "\\n" }', '{"z": [1, null]}', 'it''s ok', CAST(1.5 AS metres), 9, 'flat',
     ARRAY['a,b', 'NULL', NULL, '', '"\'], '{}', '{low,high}', 'too long'),
    (false, 0, 0, '-0', '-Infinity', 1e40, 0, '', '', '\.', '', X'', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'null', 'null', NULL, NULL, 1, NULL, NULL, NULL, NULL, NULL);
ALTER DOMAIN code ADD CONSTRAINT short CHECK (is_short(VALUE)) NOT VALID;

CREATE TABLE dept (id SERIAL PRIMARY KEY, name TEXT NOT NULL UNIQUE, boss INT);
CREATE TABLE emp (
    id INT GENERATED ALWAYS AS IDENTITY (START 10 INCREMENT 10) PRIMARY KEY,
    dept INT NOT NULL REFERENCES dept ON DELETE CASCADE ON UPDATE RESTRICT,
    mentor INT REFERENCES emp DEFERRABLE INITIALLY DEFERRED,
    gone INT,
    pay NUMERIC(8,2) DEFAULT (1 + 1) CHECK (pay >= 0),
    yearly NUMERIC GENERATED ALWAYS AS (pay * 12) STORED,
    doubled INT DEFAULT twice(),
    badge BIGINT DEFAULT nextval('ticket'),
    email TEXT,
    UNIQUE NULLS NOT DISTINCT (email, badge) DEFERRABLE
);
ALTER TABLE dept ADD FOREIGN KEY (boss) REFERENCES emp MATCH FULL ON DELETE SET NULL;
CREATE UNIQUE INDEX emp_email ON emp (lower(email) DESC NULLS LAST, (pay + 1)) INCLUDE (dept) WHERE pay > 0;
CREATE TABLE audit (note TEXT);
CREATE TRIGGER z_first AFTER INSERT ON emp FOR EACH ROW BEGIN INSERT INTO audit VALUES ('hired at ' || CAST(new.pay AS TEXT)); END;
CREATE TRIGGER a_second AFTER INSERT ON emp FOR EACH ROW BEGIN INSERT INTO audit SELECT 'total ' || CAST(sum(pay) AS TEXT) FROM emp; END;
CREATE TRIGGER asleep ON dept BEFORE DELETE BEGIN RETURN SQLERROR 'never'; END;
ALTER TRIGGER asleep SET DISABLED;
INSERT INTO dept (name) VALUES ('ops'), ('art'), ('closed');
DELETE FROM dept WHERE name = 'closed';
INSERT INTO emp (dept, mentor, pay, email) VALUES (1, 20, 10, 'A@x'), (2, NULL, 2000, NULL);
UPDATE dept SET boss = 10;
ALTER TABLE emp ADD CONSTRAINT modest CHECK (pay < 1000) NOT VALID;
ALTER TABLE emp ADD CONSTRAINT staffed CHECK (EXISTS (SELECT 1 FROM dept WHERE name = 'ops'));
CREATE TABLE orphan (dept INT);
INSERT INTO orphan VALUES (99);
ALTER TABLE orphan ADD CONSTRAINT lost FOREIGN KEY (dept) REFERENCES dept NOT VALID;
CREATE SEQUENCE orphan_no OWNED BY orphan.dept;

CREATE VIEW z_paid AS SELECT id, dept, pay FROM emp WHERE pay > 0 WITH LOCAL CHECK OPTION;
CREATE MATERIALIZED VIEW m_payroll AS SELECT dept, sum(pay) AS total, count(*) AS heads FROM z_paid GROUP BY dept;
CREATE UNIQUE INDEX payroll_dept ON m_payroll (dept);
CREATE VIEW a_top (most) AS SELECT max(total) FROM m_payroll;
CREATE VIEW all_depts AS SELECT * FROM dept;
CREATE VIEW by_key AS SELECT d.id, d.name, count(*) AS n FROM dept d JOIN emp e ON e.dept = d.id GROUP BY d.id;
CREATE ASSERTION solvent CHECK ((SELECT most FROM a_top) < 1000000) DEFERRABLE;
CREATE PROCEDURE note(what TEXT, feeling mood) RETURNS (echo mood) BEGIN INSERT INTO audit VALUES (what); echo := feeling; END;

CREATE TABLE archive."Old ""Years"""."select" ("a b" INT, "x;
\q" TEXT, m dba.public.mood);
INSERT INTO archive."Old ""Years"""."select" VALUES (1, 'far', 'high');
CREATE TABLE nothing ();
INSERT INTO nothing DEFAULT VALUES;
CREATE TABLE sales.hot (id SMALLSERIAL) STORE MEMORY;
ALTER TABLE sales.hot SET PESSIMISTIC;
CREATE TRANSIENT TABLE sales.scratch (x INT);
CREATE GLOBAL TEMPORARY TABLE sales.basket (x INT PRIMARY KEY) ON COMMIT DELETE ROWS;
CREATE TEMPORARY TABLE passing (x INT);
SELECT nextval('invoice_no'), nextval('countdown'), nextval('countdown');

ALTER TABLE sales.hot OWNER TO ann;
ALTER VIEW all_depts OWNER TO "Bob B";
ALTER FUNCTION twice OWNER TO ann;
ALTER TYPE metres OWNER TO ann;
ALTER SEQUENCE untouched OWNER TO clerks;
GRANT SELECT, UPDATE (pay) ON emp TO cy WITH GRANT OPTION;
GRANT SELECT (id, pay) ON emp TO ann GRANTED BY cy;
GRANT SELECT ON dept TO "Bob B";
GRANT SELECT ON m_payroll, a_top TO PUBLIC;
GRANT EXECUTE ON PROCEDURE note TO clerks;
GRANT USAGE ON SEQUENCE ticket TO clerks;
GRANT SELECT ON EVENT restocked TO clerks;
GRANT SELECT, TRIGGER ON audit TO ann;
SET ROLE ann;
CREATE TRIGGER peek BEFORE INSERT ON public.audit FOR EACH ROW BEGIN new.note := new.note || '.'; END;
RESET ROLE;
COMMENT ON TABLE emp IS 'people';
COMMENT ON COLUMN emp.pay IS 'a month';
COMMENT ON COLUMN a_top.most IS 'peak';
COMMENT ON INDEX emp_email IS 'lookup';
COMMENT ON CONSTRAINT modest ON emp IS 'new';
COMMENT ON CONSTRAINT lost ON orphan IS 'old';
COMMENT ON CONSTRAINT emp_pkey ON emp IS 'key';
COMMENT ON TRIGGER asleep ON dept IS 'off';
COMMENT ON FUNCTION twice IS E'carriage\r\nreturn';
COMMENT ON DOMAIN digit IS '1-9';
COMMENT ON ASSERTION solvent IS 'bank';
COMMENT ON EVENT restocked IS 'shelf';

ALTER TABLE emp DROP COLUMN gone;
ALTER TABLE emp RENAME COLUMN pay TO salary;
ALTER TABLE emp ADD COLUMN pay TEXT DEFAULT 'cash';
ALTER TABLE emp RENAME TO staff;
CREATE TABLE emp (impostor INT);
ALTER TABLE dept ADD COLUMN floor INT DEFAULT 3;
ALTER TABLE dept RENAME TO unit;
CREATE TABLE dept (id SERIAL);
ALTER TABLE unit SET SCHEMA sales;
ALTER TYPE mood RENAME TO feeling;
ALTER TYPE feeling SET SCHEMA sales;
ALTER FUNCTION twice RENAME TO "Double";
ALTER PROCEDURE note RENAME TO jot;
ALTER SEQUENCE ticket RENAME TO "Ticket No";
ALTER TRIGGER z_first RENAME TO y_first;
ALTER DATABASE dba SET READ_COMMITTED_SNAPSHOT OFF;
