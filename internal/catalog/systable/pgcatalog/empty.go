package pgcatalog

import "github.com/solidgo/solidgo/internal/catalog/systable/reader"

// emptyTables list what SolidGo does not have. Tools read them all the same.
func emptyTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_aggregate", OID: 2600, Columns: `aggfnoid:regproc aggkind:char aggnumdirectargs:smallint aggtransfn:regproc
			aggfinalfn:regproc aggcombinefn:regproc aggserialfn:regproc aggdeserialfn:regproc aggmtransfn:regproc aggminvtransfn:regproc
			aggmfinalfn:regproc aggfinalextra:bool aggmfinalextra:bool aggfinalmodify:char aggmfinalmodify:char aggsortop:oid
			aggtranstype:oid aggtransspace:int aggmtranstype:oid aggmtransspace:int agginitval aggminitval`},
		{Name: "pg_amop", OID: 2602, Columns: `oid:oid amopfamily:oid amoplefttype:oid amoprighttype:oid amopstrategy:smallint
			amoppurpose:char amopopr:oid amopmethod:oid amopsortfamily:oid`},
		{Name: "pg_amproc", OID: 2603, Columns: `oid:oid amprocfamily:oid amproclefttype:oid amprocrighttype:oid amprocnum:smallint
			amproc:regproc`},
		{Name: "pg_available_extension_versions", Columns: `name:name version installed:bool superuser:bool trusted:bool
			relocatable:bool schema:name requires:name[] comment`},
		{Name: "pg_cast", OID: 2605, Columns: `oid:oid castsource:oid casttarget:oid castfunc:oid castcontext:char castmethod:char`},
		{Name: "pg_conversion", OID: 2607, Columns: `oid:oid conname:name connamespace:oid conowner:oid conforencoding:int
			contoencoding:int conproc:regproc condefault:bool`},
		{Name: "pg_db_role_setting", OID: 2964, Columns: `setdatabase:oid setrole:oid setconfig:text[]`},
		{Name: "pg_default_acl", OID: 826, Columns: `oid:oid defaclrole:oid defaclnamespace:oid defaclobjtype:char defaclacl:aclitem[]`},
		{Name: "pg_event_trigger", OID: 3466, Columns: `oid:oid evtname:name evtevent:name evtowner:oid evtfoid:oid evtenabled:char
			evttags:text[]`},
		{Name: "pg_foreign_data_wrapper", OID: 2328, Columns: `oid:oid fdwname:name fdwowner:oid fdwhandler:oid fdwvalidator:oid
			fdwacl:aclitem[] fdwoptions:text[]`},
		{Name: "pg_foreign_server", OID: 1417, Columns: `oid:oid srvname:name srvowner:oid srvfdw:oid srvtype srvversion
			srvacl:aclitem[] srvoptions:text[]`},
		{Name: "pg_foreign_table", OID: 3118, Columns: `ftrelid:oid ftserver:oid ftoptions:text[]`},
		{Name: "pg_inherits", OID: 2611, Columns: `inhrelid:oid inhparent:oid inhseqno:int inhdetachpending:bool`},
		{Name: "pg_init_privs", OID: 3394, Columns: `objoid:oid classoid:oid objsubid:int privtype:char initprivs:aclitem[]`},
		{Name: "pg_largeobject", OID: 2613, Columns: `loid:oid pageno:int data:bytea`},
		{Name: "pg_largeobject_metadata", OID: 2995, Columns: `oid:oid lomowner:oid lomacl:aclitem[]`},
		{Name: "pg_operator", OID: 2617, Columns: `oid:oid oprname:name oprnamespace:oid oprowner:oid oprkind:char oprcanmerge:bool
			oprcanhash:bool oprleft:oid oprright:oid oprresult:oid oprcom:oid oprnegate:oid oprcode:regproc oprrest:regproc oprjoin:regproc`},
		{Name: "pg_opfamily", OID: 2753, Columns: `oid:oid opfmethod:oid opfname:name opfnamespace:oid opfowner:oid`},
		{Name: "pg_parameter_acl", OID: 6243, Columns: `oid:oid parname paracl:aclitem[]`},
		{Name: "pg_partitioned_table", OID: 3350, Columns: `partrelid:oid partstrat:char partnatts:smallint partdefid:oid
			partattrs:int2vector partclass:oidvector partcollation:oidvector partexprs:pg_node_tree`},
		{Name: "pg_policies", Columns: `schemaname:name tablename:name policyname:name permissive roles:name[] cmd qual with_check`},
		{Name: "pg_policy", OID: 3256, Columns: `oid:oid polname:name polrelid:oid polcmd:char polpermissive:bool polroles:oid[]
			polqual:pg_node_tree polwithcheck:pg_node_tree`},
		{Name: "pg_prepared_xacts", Columns: `transaction:xid gid prepared:timestamptz owner:name database:name`},
		{Name: "pg_publication", OID: 6104, Columns: `oid:oid pubname:name pubowner:oid puballtables:bool pubinsert:bool pubupdate:bool
			pubdelete:bool pubtruncate:bool pubviaroot:bool`},
		{Name: "pg_publication_namespace", OID: 6237, Columns: `oid:oid pnpubid:oid pnnspid:oid`},
		{Name: "pg_publication_rel", OID: 6106, Columns: `oid:oid prpubid:oid prrelid:oid prqual:pg_node_tree prattrs:int2vector`},
		{Name: "pg_publication_tables", Columns: `pubname:name schemaname:name tablename:name attnames:name[] rowfilter`},
		{Name: "pg_range", OID: 3541, Columns: `rngtypid:oid rngsubtype:oid rngmultitypid:oid rngcollation:oid rngsubopc:oid
			rngcanonical:regproc rngsubdiff:regproc`},
		{Name: "pg_replication_origin", OID: 6000, Columns: `roident:oid roname`},
		{Name: "pg_replication_slots", Columns: `slot_name:name plugin:name slot_type datoid:oid database:name temporary:bool
			active:bool active_pid:int xmin:xid catalog_xmin:xid restart_lsn:pg_lsn confirmed_flush_lsn:pg_lsn wal_status
			safe_wal_size:bigint two_phase:bool`},
		{Name: "pg_rules", Columns: `schemaname:name tablename:name rulename:name definition`},
		{Name: "pg_seclabel", OID: 3596, Columns: `objoid:oid classoid:oid objsubid:int provider label`},
		{Name: "pg_seclabels", Columns: `objoid:oid classoid:oid objsubid:int objtype objnamespace:oid objname provider label`},
		{Name: "pg_shdepend", OID: 1214, Columns: `dbid:oid classid:oid objid:oid objsubid:int refclassid:oid refobjid:oid deptype:char`},
		{Name: "pg_shseclabel", OID: 3592, Columns: `objoid:oid classoid:oid provider label`},
		{Name: "pg_stat_replication", Columns: `pid:int usesysid:oid usename:name application_name client_addr client_hostname
			client_port:int backend_start:timestamptz backend_xmin:xid state sent_lsn:pg_lsn write_lsn:pg_lsn flush_lsn:pg_lsn
			replay_lsn:pg_lsn write_lag:interval flush_lag:interval replay_lag:interval sync_priority:int sync_state reply_time:timestamptz`},
		{Name: "pg_stat_user_functions", Columns: `funcid:oid schemaname:name funcname:name calls:bigint total_time:double
			self_time:double`},
		{Name: "pg_statistic_ext", OID: 3381, Columns: `oid:oid stxrelid:oid stxname:name stxnamespace:oid stxowner:oid
			stxstattarget:int stxkeys:int2vector stxkind:char[] stxexprs:pg_node_tree`},
		{Name: "pg_stats", Columns: `schemaname:name tablename:name attname:name inherited:bool null_frac:real avg_width:int
			n_distinct:real most_common_vals most_common_freqs:real[] histogram_bounds correlation:real most_common_elems
			most_common_elem_freqs:real[] elem_count_histogram:real[]`},
		{Name: "pg_subscription", OID: 6100, Columns: `oid:oid subdbid:oid subskiplsn:pg_lsn subname:name subowner:oid subenabled:bool
			subbinary:bool substream:bool subtwophasestate:char subdisableonerr:bool subconninfo subslotname:name subsynccommit
			subpublications:text[]`},
		{Name: "pg_subscription_rel", OID: 6102, Columns: `srsubid:oid srrelid:oid srsubstate:char srsublsn:pg_lsn`},
		{Name: "pg_transform", OID: 3576, Columns: `oid:oid trftype:oid trflang:oid trffromsql:regproc trftosql:regproc`},
		{Name: "pg_ts_config", OID: 3602, Columns: `oid:oid cfgname:name cfgnamespace:oid cfgowner:oid cfgparser:oid`},
		{Name: "pg_ts_config_map", OID: 3603, Columns: `mapcfg:oid maptokentype:int mapseqno:int mapdict:oid`},
		{Name: "pg_ts_dict", OID: 3600, Columns: `oid:oid dictname:name dictnamespace:oid dictowner:oid dicttemplate:oid dictinitoption`},
		{Name: "pg_ts_parser", OID: 3601, Columns: `oid:oid prsname:name prsnamespace:oid prsstart:regproc prstoken:regproc
			prsend:regproc prsheadline:regproc prslextype:regproc`},
		{Name: "pg_ts_template", OID: 3764, Columns: `oid:oid tmplname:name tmplnamespace:oid tmplinit:regproc tmpllexize:regproc`},
		{Name: "pg_user_mapping", OID: 1418, Columns: `oid:oid umuser:oid umserver:oid umoptions:text[]`},
		{Name: "pg_user_mappings", Columns: `umid:oid srvid:oid srvname:name umuser:oid usename:name umoptions:text[]`},
	}
}
