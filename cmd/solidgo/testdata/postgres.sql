-- PostgreSQL database dump
\restrict key
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA shop;
ALTER SCHEMA shop OWNER TO postgres;
COMMENT ON SCHEMA shop IS 's';
CREATE DOMAIN shop.email AS character varying(80)
	CONSTRAINT email_check CHECK (((VALUE)::text ~ '@'::text));
ALTER DOMAIN shop.email OWNER TO postgres;
CREATE TYPE shop.status AS ENUM (
    'new',
    'paid',
    'sent'
);
ALTER TYPE shop.status OWNER TO postgres;
CREATE FUNCTION shop.vat(p numeric) RETURNS numeric
    LANGUAGE sql IMMUTABLE
    RETURN (p * 1.23);
ALTER FUNCTION shop.vat(p numeric) OWNER TO postgres;
COMMENT ON FUNCTION shop.vat(p numeric) IS 'tax';
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE UNLOGGED TABLE public.cache (
    k text NOT NULL,
    v bigint NOT NULL
);
ALTER TABLE public.cache OWNER TO postgres;
CREATE UNLOGGED SEQUENCE public.cache_v_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER TABLE public.cache_v_seq OWNER TO postgres;
ALTER SEQUENCE public.cache_v_seq OWNED BY public.cache.v;
CREATE TABLE shop.customers (
    id integer NOT NULL,
    name character varying(50) NOT NULL,
    mail shop.email,
    tags text[] DEFAULT '{}'::text[],
    kind character varying(5) DEFAULT 'a'::character varying,
    prefs jsonb DEFAULT '{}'::jsonb,
    uid uuid DEFAULT gen_random_uuid(),
    joined timestamp with time zone DEFAULT now(),
    code character(4),
    photo bytea,
    "Order" integer,
    ok boolean DEFAULT true,
    wait interval DEFAULT '1 day'::interval,
    CONSTRAINT customers_kind_check CHECK (((kind)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])))
);
ALTER TABLE shop.customers OWNER TO postgres;
CREATE SEQUENCE shop.customers_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER TABLE shop.customers_id_seq OWNER TO postgres;
ALTER SEQUENCE shop.customers_id_seq OWNED BY shop.customers.id;
CREATE VIEW shop.misc AS
 WITH RECURSIVE t(n) AS (
         VALUES (1)
        UNION ALL
         SELECT (t_1.n + 1)
           FROM t t_1
          WHERE (t_1.n < 3)
        )
 SELECT t.n,
    TRIM(BOTH FROM ' a '::text) AS tr,
    SUBSTRING('abc'::text FROM 2 FOR 1) AS su,
    POSITION(('b'::text) IN ('abc'::text)) AS po,
    ((date_trunc('day'::text, now()) - '1 day'::interval) < now()) AS d,
    ((now() AT TIME ZONE 'UTC'::text) IS NOT NULL) AS z,
    (t.n IS DISTINCT FROM 2) AS di,
    shop.vat((t.n)::numeric) AS vat,
    NULLIF(t.n, 1) AS nu,
    GREATEST(t.n, 2) AS g,
    (t.n IN ( SELECT 1)) AS i,
    ('a'::text ~ similar_to_escape('a|b'::text)) AS si,
    ('a'::text ~~ like_escape('a'::text, '!'::text)) AS li
   FROM t
  ORDER BY t.n
 LIMIT 5;
ALTER TABLE shop.misc OWNER TO postgres;
CREATE TABLE shop.orders (
    id bigint NOT NULL,
    customer integer NOT NULL,
    parent bigint,
    state shop.status DEFAULT 'new'::shop.status,
    qty integer,
    price numeric(10,2) DEFAULT 0.0,
    total numeric GENERATED ALWAYS AS (((qty)::numeric * price)) STORED,
    day date DEFAULT CURRENT_DATE,
    ratio double precision DEFAULT '-1.5'::numeric,
    note text,
    CONSTRAINT orders_note_check CHECK (((note !~~ '%x%'::text) AND (note <> ''::text))),
    CONSTRAINT orders_price_check CHECK ((price >= (0)::numeric)),
    CONSTRAINT orders_qty_check CHECK (((qty >= 1) AND (qty <= 100)))
);
ALTER TABLE shop.orders OWNER TO postgres;
COMMENT ON TABLE shop.orders IS 'all; orders';
COMMENT ON COLUMN shop.orders.qty IS 'pieces';
CREATE VIEW shop.open AS
 SELECT orders.id,
    orders.qty
   FROM shop.orders
  WHERE (orders.qty > 0)
  WITH LOCAL CHECK OPTION;
ALTER TABLE shop.open OWNER TO postgres;
ALTER TABLE shop.orders ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shop.orders_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE MATERIALIZED VIEW shop.per_state AS
 SELECT orders.state,
    count(*) AS count
   FROM shop.orders
  GROUP BY orders.state
  WITH NO DATA;
ALTER TABLE shop.per_state OWNER TO postgres;
CREATE SEQUENCE shop.seq
    START WITH 5
    INCREMENT BY 2
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER TABLE shop.seq OWNER TO postgres;
CREATE VIEW shop.summary AS
SELECT
    NULL::character varying(50) AS name,
    NULL::bigint AS n,
    NULL::numeric AS s,
    NULL::text AS k,
    NULL::numeric AS y,
    NULL::text AS notes,
    NULL::bigint AS rank;
ALTER TABLE shop.summary OWNER TO postgres;
ALTER TABLE ONLY public.cache ALTER COLUMN v SET DEFAULT nextval('public.cache_v_seq'::regclass);
ALTER TABLE ONLY shop.customers ALTER COLUMN id SET DEFAULT nextval('shop.customers_id_seq'::regclass);
COPY public.cache (k, v) FROM stdin;
\.
COPY shop.customers (id, name, mail, tags, kind, prefs, uid, joined, code, photo, "Order", ok, wait) FROM stdin;
1	Ann	a@x	{a,"b c"}	a	{}	9df178b8-43f3-4a89-b9c7-4ca20d343f41	2026-12-18 23:47:13.13582+00	x   	\\x00ff	\N	t	1 day
2	Zoë\t\\\n	\N	\N	a	{}	10c13442-bb48-40a9-bf6f-568386fd4183	2026-12-18 23:47:13.13582+00	\N	\N	\N	t	1 day
\.
COPY shop.orders (id, customer, parent, state, qty, price, day, ratio, note) FROM stdin;
1	1	2	new	2	3.50	2026-12-18	-1.5	n
2	2	\N	new	1	1.00	2026-12-18	-1.5	\N
\.
SELECT pg_catalog.setval('public.cache_v_seq', 1, false);
SELECT pg_catalog.setval('shop.customers_id_seq', 2, true);
SELECT pg_catalog.setval('shop.orders_id_seq', 2, true);
SELECT pg_catalog.setval('shop.seq', 5, true);
ALTER TABLE ONLY public.cache
    ADD CONSTRAINT cache_pkey PRIMARY KEY (k);
ALTER TABLE shop.orders
    ADD CONSTRAINT big CHECK ((qty > 1)) NOT VALID;
ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_mail_key UNIQUE (mail);
ALTER TABLE ONLY shop.customers
    ADD CONSTRAINT customers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
CREATE INDEX customers_expr_idx ON shop.customers USING btree (((prefs ->> 'a'::text)));
CREATE UNIQUE INDEX customers_lower_idx ON shop.customers USING btree (lower((name)::text));
CREATE INDEX customers_name_code_idx ON shop.customers USING btree ("name" "varchar_pattern_ops") INCLUDE (code);
CREATE INDEX orders_customer_day_idx ON shop.orders USING btree (customer, day DESC) WHERE (state <> 'sent'::shop.status);
CREATE INDEX per_state_state_idx ON shop.per_state USING btree (state);
CREATE OR REPLACE VIEW shop.summary AS
 SELECT c.name,
    count(o.id) AS n,
    COALESCE(sum(o.total), (0)::numeric) AS s,
        CASE
            WHEN ((c.name)::text ~~ 'A%'::text) THEN 'a'::text
            ELSE 'z'::text
        END AS k,
    EXTRACT(year FROM max(o.day)) AS y,
    string_agg(o.note, ', '::text ORDER BY o.id) AS notes,
    rank() OVER (ORDER BY c.name) AS rank
   FROM (shop.customers c
     LEFT JOIN shop.orders o ON ((o.customer = c.id)))
  WHERE (((c.kind)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])) AND ((c.name)::text ~~* '%'::text) AND (NOT (EXISTS ( SELECT 1
           FROM public.cache
          WHERE (cache.k = (c.name)::text)))))
  GROUP BY c.id;
ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_customer_fkey FOREIGN KEY (customer) REFERENCES shop.customers(id) ON DELETE CASCADE;
ALTER TABLE ONLY shop.orders
    ADD CONSTRAINT orders_parent_fkey FOREIGN KEY (parent) REFERENCES shop.orders(id) DEFERRABLE INITIALLY DEFERRED;
REVOKE USAGE ON SCHEMA public FROM PUBLIC;
GRANT ALL ON SCHEMA public TO PUBLIC;
GRANT USAGE ON SCHEMA shop TO reader;
REVOKE ALL ON FUNCTION shop.vat(p numeric) FROM PUBLIC;
GRANT ALL ON TABLE public.cache TO reader;
GRANT SELECT ON TABLE shop.customers TO reader;
GRANT SELECT ON TABLE shop.misc TO reader;
GRANT SELECT ON TABLE shop.orders TO reader;
GRANT UPDATE(qty) ON TABLE shop.orders TO reader;
GRANT ALL ON TABLE shop.open TO reader;
GRANT SELECT ON TABLE shop.per_state TO reader;
GRANT ALL ON SEQUENCE shop.seq TO reader;
GRANT SELECT ON TABLE shop.summary TO reader;
REFRESH MATERIALIZED VIEW shop.per_state;
-- PostgreSQL database dump complete
\unrestrict key
