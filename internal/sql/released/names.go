package released

// These lists are the first release's, and never change. TestListsAreFrozen holds their digest.

const reservedWords = `
all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column
concurrently constraint create cross current_catalog current_date current_role current_schema current_time current_timestamp
current_user default deferrable desc distinct do else end except false fetch for foreign freeze from full grant group having ilike
in initially inner intersect into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull null
offset on only or order outer overlaps placing primary references returning right select session_user similar some symmetric table
tablesample then to trailing true union unique user using variadic verbose when where window with`

// typeWords are the types that are spelled as one word.
const typeWords = `
bigint bigserial binary blob bool boolean bpchar bytea char character clob date datetime dec decimal double float float4 float8
int int2 int4 int8 integer interval json jsonb name nchar nclob numeric nvarchar real serial serial2 serial4 serial8 smallint
smallserial text time timestamp timestamptz timetz tinyint uuid varbinary varchar wchar wvarchar`

// otherFunctions are the aggregates, then the window functions, the set-returning functions and the special forms.
const otherFunctions = `
any_value array_agg avg bit_and bit_or bit_xor bool_and bool_or corr count covar_pop covar_samp every json_agg json_object_agg
jsonb_agg jsonb_object_agg max min mode percentile_cont percentile_disc regr_avgx regr_avgy regr_count regr_intercept regr_r2
regr_slope regr_sxx regr_sxy regr_syy stddev stddev_pop stddev_samp string_agg sum var_pop var_samp variance
cume_dist dense_rank first_value lag last_value lead nth_value ntile percent_rank rank row_number
generate_series generate_subscripts json_array_elements json_array_elements_text json_each json_each_text json_object_keys
jsonb_array_elements jsonb_array_elements_text jsonb_each jsonb_each_text jsonb_object_keys regexp_matches regexp_split_to_table
string_to_table unnest
coalesce ifnull nvl isnull nullif nvl2 iif grouping pg_typeof convert_char convert_varchar convert_longvarchar convert_wchar
convert_wvarchar convert_wlongvarchar convert_double convert_float convert_tinyint convert_smallint convert_integer convert_bigint
convert_real convert_decimal convert_numeric convert_date convert_time convert_timestamp`

// scalarFunctions has a line for each name, with the parameters of its overloads as package function spells them.
const scalarFunctions = `
abs (double) (number)
acos (double)
acosh (double)
age (timestamp, timestamp) (timestamptz, timestamptz) (timestamp) (timestamptz)
array_append (T[], T)
array_cat (T[], T[])
array_length (T[], int)
array_lower (T[], int)
array_position (T[], T)
array_prepend (T, T[])
array_remove (T[], T)
array_replace (T[], T, T)
array_to_json (T[])
array_to_string (T[], text, text?)
array_upper (T[], int)
ascii (text)
asin (double)
asinh (double)
atan (double)
atan2 (double, double)
atanh (double)
bit_and (integer, integer)
bit_length (text) (bytes)
bit_or (integer, integer)
bit_xor (integer, integer)
btrim (text, text?)
cardinality (T[])
cbrt (double)
ceil (double) (numeric)
ceiling (double) (numeric)
char (int)
char_length (text)
character_length (text)
chr (int)
clock_timestamp ()
concat (any...)
concat_ws (text, any...)
convert_from (bytes, text)
convert_to (text, text)
cos (double)
cosh (double)
cot (double)
curdate ()
current_catalog ()
current_database ()
current_date ()
current_role ()
current_schema ()
current_setting (text, bool?)
current_time (int?)
current_timestamp (int?)
current_user ()
current_userid ()
currval (text)
curtime (int?)
date (date) (timestamp) (timestamptz)
date_bin (interval, timestamptz, timestamptz) (interval, timestamp, timestamp)
date_part (text, timestamptz) (text, timestamp) (text, date) (text, time) (text, interval)
date_trunc (text, timestamptz) (text, timestamptz, text) (text, timestamp) (text, interval)
day (timestamp) (timestamptz)
dayname (timestamp) (timestamptz)
dayofmonth (timestamp) (timestamptz)
dayofweek (timestamp) (timestamptz)
dayofyear (timestamp) (timestamptz)
decode (text, text)
degrees (double)
difference (text, text)
digest (text, text) (bytes, text)
div (numeric, numeric)
encode (bytes, text)
exp (double) (numeric)
extract (text, timestamptz) (text, timestamp) (text, date) (text, time) (text, interval)
factorial (bigint)
floor (double) (numeric)
format (text) (text, any...)
gcd (integer, integer)
gen_random_bytes (int)
gen_random_uuid ()
get_byte (bytes, int)
get_unique_string (text)
greatest (sortable...)
hashtext (text)
hour (time) (timestamp) (timestamptz) (unknown)
ilike (text, text, text?)
initcap (text)
insert (text, int, int, text)
json_array_length (json)
json_build_array (any...?)
json_build_object (any...?)
json_extract_path (json, text...)
json_extract_path_text (json, text...)
json_object (text[], text[]?)
json_strip_nulls (json)
json_typeof (json)
jsonb_array_length (jsonb)
jsonb_build_array (any...?)
jsonb_build_object (any...?)
jsonb_concat (jsonb, jsonb)
jsonb_contained (jsonb, jsonb)
jsonb_contains (jsonb, jsonb)
jsonb_exists (jsonb, text)
jsonb_exists_all (jsonb, text[])
jsonb_exists_any (jsonb, text[])
jsonb_extract_path (jsonb, text...)
jsonb_extract_path_text (jsonb, text...)
jsonb_insert (jsonb, text[], jsonb, bool?)
jsonb_object (text[], text[]?)
jsonb_pretty (jsonb)
jsonb_set (jsonb, text[], jsonb, bool?)
jsonb_strip_nulls (jsonb)
jsonb_typeof (jsonb)
justify_days (interval)
justify_hours (interval)
justify_interval (interval)
lastval ()
lcase (text)
lcm (integer, integer)
least (sortable...)
left (text, int)
length (text) (bytes)
like (text, text, text?)
like_escape (text, text)
ln (double) (numeric)
localtime (int?)
localtimestamp (int?)
locate (text, text, int?)
log (double) (double, double) (numeric) (numeric, numeric)
log10 (double) (numeric)
login_catalog ()
login_schema ()
login_userid ()
lower (text)
lpad (text, int, text?)
ltrim (text, text?)
make_date (int, int, int)
make_interval (int?, int?, int?, int?, int?, int?, double?)
make_time (int, int, double)
make_timestamp (int, int, int, int, int, double)
make_timestamptz (int, int, int, int, int, double, text?)
md5 (text) (bytes)
min_scale (numeric)
minute (time) (timestamp) (timestamptz) (unknown)
mod (exact, exact)
month (timestamp) (timestamptz)
monthname (timestamp) (timestamptz)
nextval (text)
now ()
nullval_char ()
nullval_int ()
num_nonnulls (any...)
num_nulls (any...)
octet_length (text) (bytes)
overlaps (time, time, time, time) (timestamp, timestamp, timestamp, timestamp) (timestamptz, timestamptz, timestamptz, timestamptz) (time, interval, time, interval) (timestamp, interval, timestamp, interval) (timestamptz, interval, timestamptz, interval) (timestamptz, timestamptz, timestamptz, interval) (timestamptz, interval, timestamptz, timestamptz)
overlay (text, text, int, int?) (bytes, bytes, int, int?)
pg_advisory_lock (bigint) (int, int)
pg_advisory_lock_shared (bigint) (int, int)
pg_advisory_unlock (bigint) (int, int)
pg_advisory_unlock_all ()
pg_advisory_unlock_shared (bigint) (int, int)
pg_advisory_xact_lock (bigint) (int, int)
pg_advisory_xact_lock_shared (bigint) (int, int)
pg_backend_pid ()
pg_get_serial_sequence (text, text)
pg_sleep (double)
pg_try_advisory_lock (bigint) (int, int)
pg_try_advisory_lock_shared (bigint) (int, int)
pg_try_advisory_xact_lock (bigint) (int, int)
pg_try_advisory_xact_lock_shared (bigint) (int, int)
pi ()
position (text, text) (bytes, bytes)
pow (double, double) (numeric, numeric)
power (double, double) (numeric, numeric)
proc_count ()
proc_name (int)
proc_schema (int)
quarter (timestamp) (timestamptz)
quote_ident (text)
quote_literal (any)
quote_nullable (any)
radians (double)
rand ()
random ()
regexp_count (text, text, int?, text?)
regexp_instr (text, text, int?, int?, int?, text?, int?)
regexp_like (text, text, text?)
regexp_match (text, text, text?)
regexp_replace (text, text, text, text?) (text, text, text, int, int?, text?)
regexp_split_to_array (text, text, text?)
regexp_substr (text, text, int?, int?, text?, int?)
repeat (text, int)
replace (text, text, text)
reverse (text)
right (text, int)
round (double) (double, int) (numeric, int?)
row_to_json (text, any...)
rpad (text, int, text?)
rtrim (text, text?)
scale (numeric)
second (time) (timestamp) (timestamptz) (unknown)
session_user ()
set_byte (bytes, int, int)
set_config (text, text, bool)
setval (text, bigint, bool?)
sha224 (bytes)
sha256 (bytes)
sha384 (bytes)
sha512 (bytes)
sign (double) (numeric)
similar (text, text, text?)
similar_to_escape (text, text?)
sin (double)
sinh (double)
sleep (double)
soundex (text)
space (int)
split_part (text, text, int)
sqrt (double) (numeric)
starts_with (text, text)
statement_timestamp ()
string_to_array (text, text, text?)
strpos (text, text)
subscript (jsonb, text) (jsonb, int) (jsonb, unknown) (json, text) (json, int) (json, unknown) (T[], int)
substr (text, int, int?) (bytes, int, int?)
substring (text, int, int?) (bytes, int, int?) (text, text, text?) (text, unknown, unknown?)
tan (double)
tanh (double)
timestampadd (text, bigint, timestamp) (text, bigint, timestamptz)
timestampdiff (text, timestamp, timestamp) (text, timestamptz, timestamptz)
timezone (text, timestamptz) (text, timestamp) (interval, timestamptz) (interval, timestamp)
to_char (timestamptz, text) (timestamp, text) (interval, text) (number, text)
to_date (text, text)
to_hex (int) (bigint)
to_json (any)
to_jsonb (any)
to_number (text, text)
to_regclass (text)
to_timestamp (double) (text, text)
transaction_timestamp ()
translate (text, text, text)
trig_count ()
trig_name (int)
trig_schema (int)
trim (text, text?)
trim_scale (numeric)
trunc (double) (double, int) (numeric, int?)
truncate (double) (double, int) (numeric, int?)
ucase (text)
uic ()
upper (text)
user ()
uuid_extract_timestamp (uuid)
uuid_extract_version (uuid)
uuid_generate_v4 ()
uuid_generate_v7 ()
uuid_nil ()
uuidv4 ()
uuidv7 ()
version ()
week (timestamp) (timestamptz)
width_bucket (double, double, double, int) (numeric, numeric, numeric, int)
year (timestamp) (timestamptz)`

// systemTables has a line for each table, with its columns in order.
const systemTables = `
_system.columns table_catalog table_schema table_name column_name data_type sql_data_type_num char_max_length numeric_precision numeric_prec_radix numeric_scale nullable nullable_odbc remarks
_system.server_info server_attribute attribute_value
_system.solidgo_columns table_schema table_name column_name ordinal_position declared_type type_name length scale is_nullable column_default generation_expression is_identity is_primary_key is_unique comment
_system.solidgo_constraints table_schema table_name constraint_name constraint_type definition comment
_system.solidgo_index_columns table_schema table_name index_name origin is_unique is_primary_key ordinal_position column_name expression is_descending nulls_first
_system.solidgo_indexes table_schema table_name index_name origin is_unique is_primary_key predicate definition comment
_system.solidgo_tables table_schema table_name table_id table_type owner persistence in_memory is_pessimistic comment
_system.sql_languages source source_year conformance integrity implementation binding_style programming_lang
_system.sys_attauth rel_id ur_id attr_id priv grant_id grant_tim
_system.sys_backgroundjob_info id stmt user_id error_code error_text sqlstate
_system.sys_blobs id startpos endsize totalsize refcount complete startcpnum numpages p01_addr p01_endsize p02_addr p02_endsize p03_addr p03_endsize p04_addr p04_endsize p05_addr p05_endsize p06_addr p06_endsize p07_addr p07_endsize p08_addr p08_endsize p09_addr p09_endsize p10_addr p10_endsize p11_addr p11_endsize p12_addr p12_endsize p13_addr p13_endsize p14_addr p14_endsize p15_addr p15_endsize p16_addr p16_endsize p17_addr p17_endsize p18_addr p18_endsize p19_addr p19_endsize p20_addr p20_endsize p21_addr p21_endsize p22_addr p22_endsize p23_addr p23_endsize p24_addr p24_endsize p25_addr p25_endsize p26_addr p26_endsize p27_addr p27_endsize p28_addr p28_endsize p29_addr p29_endsize p30_addr p30_endsize p31_addr p31_endsize p32_addr p32_endsize p33_addr p33_endsize p34_addr p34_endsize p35_addr p35_endsize p36_addr p36_endsize p37_addr p37_endsize p38_addr p38_endsize p39_addr p39_endsize p40_addr p40_endsize p41_addr p41_endsize p42_addr p42_endsize p43_addr p43_endsize p44_addr p44_endsize p45_addr p45_endsize p46_addr p46_endsize p47_addr p47_endsize p48_addr p48_endsize p49_addr p49_endsize p50_addr p50_endsize
_system.sys_cardinal rel_id cardin size last_upd
_system.sys_catalogs id name creatime creator
_system.sys_checkstrings id constraint_name constraint
_system.sys_columns id rel_id column_name column_number data_type sql_data_type_num data_type_number char_max_length numeric_precision numeric_prec_radix numeric_scale nullable nullable_odbc format default_val attr_type remarks
_system.sys_columns_aux id original_default
_system.sys_events id event_name event_paramcount event_paramtypes event_text event_schema event_catalog creatime type
_system.sys_forkeyparts key_catalog id keyp_no attr_no attr_id attr_type const_value
_system.sys_forkeys id ref_rel_id create_rel_id ref_key_id ref_type key_schema key_catalog key_nref
_system.sys_info property value_str value_int
_system.sys_keyparts id rel_id keyp_no attr_id attr_no attr_type const_value ascending
_system.sys_keys id rel_id key_name key_unique key_nonunique_odbc key_clustering key_primary key_prejoined key_schema key_nref
_system.sys_procedure_columns procedure_id column_name column_type data_type type_name column_size buffer_length decimal_digits num_prec_radix nullable remarks column_def sql_data_type sql_datetime_sub char_octet_length ordinal_position is_nullable
_system.sys_procedures id procedure_name procedure_text procedure_bin procedure_schema procedure_catalog creatime type
_system.sys_properties key value modtime
_system.sys_relauth rel_id ur_id priv grant_id grant_tim grant_opt
_system.sys_schemas id name owner creatime schema_catalog
_system.sys_sequences sequence_name id dense sequence_schema sequence_catalog creatime
_system.sys_synonym target_id synon
_system.sys_tablemodes id mode modify_time modify_user
_system.sys_tables id table_name table_type table_schema table_catalog creatime checkstring remarks
_system.sys_triggers id trigger_name trigger_text trigger_bin trigger_schema trigger_catalog trigger_enabled createtime type rel_id
_system.sys_types type_name data_type precision literal_prefix literal_suffix create_params nullable case_sensitive searchable unsigned_attribute money auto_increment local_type_name minimum_scale maximum_scale
_system.sys_urole u_id r_id
_system.sys_users id name type priv passw priority private login_catalog
_system.sys_views v_id text checkstring remarks
_system.tables table_catalog table_schema table_name table_type remarks
_system.users id name type priv priority private
information_schema.applicable_roles grantee role_name is_grantable
information_schema.assertions constraint_catalog constraint_schema constraint_name is_deferrable initially_deferred
information_schema.check_constraints constraint_catalog constraint_schema constraint_name check_clause
information_schema.column_privileges grantor grantee table_catalog table_schema table_name column_name privilege_type is_grantable
information_schema.columns table_catalog table_schema table_name column_name ordinal_position column_default is_nullable data_type character_maximum_length character_octet_length numeric_precision numeric_precision_radix numeric_scale datetime_precision interval_type interval_precision character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name domain_catalog domain_schema domain_name udt_catalog udt_schema udt_name scope_catalog scope_schema scope_name maximum_cardinality dtd_identifier is_self_referencing is_identity identity_generation identity_start identity_increment identity_maximum identity_minimum identity_cycle is_generated generation_expression is_updatable
information_schema.constraint_column_usage table_catalog table_schema table_name column_name constraint_catalog constraint_schema constraint_name
information_schema.domains domain_catalog domain_schema domain_name data_type character_maximum_length character_octet_length character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name numeric_precision numeric_precision_radix numeric_scale datetime_precision interval_type interval_precision domain_default udt_catalog udt_schema udt_name scope_catalog scope_schema scope_name maximum_cardinality dtd_identifier
information_schema.enabled_roles role_name
information_schema.key_column_usage constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name column_name ordinal_position position_in_unique_constraint
information_schema.parameters specific_catalog specific_schema specific_name ordinal_position parameter_mode is_result as_locator parameter_name data_type character_maximum_length character_octet_length character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name numeric_precision numeric_precision_radix numeric_scale datetime_precision interval_type interval_precision udt_catalog udt_schema udt_name scope_catalog scope_schema scope_name maximum_cardinality dtd_identifier parameter_default
information_schema.referential_constraints constraint_catalog constraint_schema constraint_name unique_constraint_catalog unique_constraint_schema unique_constraint_name match_option update_rule delete_rule
information_schema.routine_privileges grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name privilege_type is_grantable
information_schema.routines specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name routine_type module_catalog module_schema module_name udt_catalog udt_schema udt_name data_type character_maximum_length character_octet_length character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name numeric_precision numeric_precision_radix numeric_scale datetime_precision interval_type interval_precision type_udt_catalog type_udt_schema type_udt_name scope_catalog scope_schema scope_name maximum_cardinality dtd_identifier routine_body routine_definition external_name external_language parameter_style is_deterministic sql_data_access is_null_call sql_path schema_level_routine max_dynamic_result_sets is_user_defined_cast is_implicitly_invocable security_type to_sql_specific_catalog to_sql_specific_schema to_sql_specific_name as_locator created last_altered new_savepoint_level is_udt_dependent result_cast_from_data_type result_cast_as_locator result_cast_char_max_length result_cast_char_octet_length result_cast_char_set_catalog result_cast_char_set_schema result_cast_char_set_name result_cast_collation_catalog result_cast_collation_schema result_cast_collation_name result_cast_numeric_precision result_cast_numeric_precision_radix result_cast_numeric_scale result_cast_datetime_precision result_cast_interval_type result_cast_interval_precision result_cast_type_udt_catalog result_cast_type_udt_schema result_cast_type_udt_name result_cast_scope_catalog result_cast_scope_schema result_cast_scope_name result_cast_maximum_cardinality result_cast_dtd_identifier
information_schema.schemata catalog_name schema_name schema_owner default_character_set_catalog default_character_set_schema default_character_set_name sql_path
information_schema.sequences sequence_catalog sequence_schema sequence_name data_type numeric_precision numeric_precision_radix numeric_scale start_value minimum_value maximum_value increment cycle_option
information_schema.table_constraints constraint_catalog constraint_schema constraint_name table_catalog table_schema table_name constraint_type is_deferrable initially_deferred enforced nulls_distinct
information_schema.table_privileges grantor grantee table_catalog table_schema table_name privilege_type is_grantable with_hierarchy
information_schema.tables table_catalog table_schema table_name table_type self_referencing_column_name reference_generation user_defined_type_catalog user_defined_type_schema user_defined_type_name is_insertable_into is_typed commit_action
information_schema.triggers trigger_catalog trigger_schema trigger_name event_manipulation event_object_catalog event_object_schema event_object_table action_order action_condition action_statement action_orientation action_timing action_reference_old_table action_reference_new_table action_reference_old_row action_reference_new_row created
information_schema.views table_catalog table_schema table_name view_definition check_option is_updatable is_insertable_into is_trigger_updatable is_trigger_deletable is_trigger_insertable_into
pg_catalog.pg_indexes schemaname tablename indexname tablespace indexdef
pg_catalog.pg_locks locktype database relation page tuple virtualxid transactionid classid objid objsubid virtualtransaction pid mode granted fastpath waitstart
pg_catalog.pg_matviews schemaname matviewname matviewowner tablespace hasindexes ispopulated definition
pg_catalog.pg_namespace oid nspname nspowner nspacl
pg_catalog.pg_roles rolname rolsuper rolinherit rolcreaterole rolcreatedb rolcanlogin rolreplication rolconnlimit rolpassword rolvaliduntil rolbypassrls rolconfig oid
pg_catalog.pg_sequences schemaname sequencename sequenceowner data_type start_value min_value max_value increment_by cycle cache_size last_value
pg_catalog.pg_tables schemaname tablename tableowner tablespace hasindexes hasrules hastriggers rowsecurity
pg_catalog.pg_views schemaname viewname viewowner definition`
