package settings

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/solidgo/solidgo/internal/value"
)

// inertSettings are the settings of PostgreSQL that change no result, each with its default. They are
// kept, and shown, and have no effect. A value is checked for the kind that its default has.
const inertSettings = `
backend_flush_after=0 client_connection_check_interval=0ms commit_delay=0 commit_siblings=5 compute_query_id=auto
constraint_exclusion=partition cpu_index_tuple_cost=0.005 cpu_operator_cost=0.0025 cpu_tuple_cost=0.01 cursor_tuple_fraction=0.1
deadlock_timeout=1s default_statistics_target=100 default_text_search_config=pg_catalog.simple default_toast_compression=pglz
effective_cache_size=4GB effective_io_concurrency=1 enable_async_append=on enable_bitmapscan=on
enable_gathermerge=on enable_hashagg=on enable_hashjoin=on enable_incremental_sort=on enable_indexonlyscan=on enable_material=on
enable_memoize=on enable_mergejoin=on enable_nestloop=on enable_parallel_append=on enable_parallel_hash=on
enable_partition_pruning=on enable_partitionwise_aggregate=off enable_partitionwise_join=off enable_seqscan=on enable_sort=on
enable_tidscan=on escape_string_warning=on force_parallel_mode=off from_collapse_limit=8 geqo=on geqo_effort=5 geqo_generations=0
geqo_pool_size=0 geqo_seed=0 geqo_selection_bias=2 geqo_threshold=12 gin_pending_list_limit=4MB hash_mem_multiplier=2 jit=on
jit_above_cost=100000 jit_expressions=on jit_inline_above_cost=500000 jit_optimize_above_cost=500000 jit_tuple_deforming=on
join_collapse_limit=8 lc_messages=C log_duration=off log_error_verbosity=default log_lock_waits=off log_min_duration_sample=-1ms
log_min_duration_statement=-1ms log_min_error_statement=error log_min_messages=warning log_statement=none log_temp_files=-1kB
logical_decoding_work_mem=64MB maintenance_io_concurrency=10 maintenance_work_mem=64MB max_parallel_maintenance_workers=2
max_parallel_workers=8 max_parallel_workers_per_gather=2 max_stack_depth=2MB min_parallel_index_scan_size=512kB
min_parallel_table_scan_size=8MB parallel_leader_participation=on parallel_setup_cost=1000 parallel_tuple_cost=0.1
plan_cache_mode=auto random_page_cost=4 recursive_worktable_factor=10 restrict_nonsystem_relation_kind= seq_page_cost=1
stats_fetch_consistency=cache synchronize_seqscans=on tcp_keepalives_count=0 tcp_keepalives_idle=0s tcp_keepalives_interval=0s
tcp_user_timeout=0ms temp_buffers=8MB temp_file_limit=-1kB temp_tablespaces= track_activities=on track_counts=on
track_functions=none track_io_timing=off vacuum_cost_delay=0ms vacuum_cost_limit=200
vacuum_freeze_min_age=50000000 vacuum_freeze_table_age=150000000 wal_compression=off wal_skip_threshold=2MB`

// fixedSettings would change a result or guard data, so they take only the value that describes SolidGo.
const fixedSettings = `
array_nulls=on backslash_quote=safe_encoding exit_on_error=off gin_fuzzy_search_limit=0 lc_monetary=C
lc_numeric=C lc_time=C password_encryption=scram-sha-256 quote_all_identifiers=off
session_replication_role=origin transform_null_equals=off xmlbinary=base64`

// readOnlySettings are those that PostgreSQL's tools read, and that no connection may set.
const readOnlySettings = `
block_size=8192 data_checksums=on lc_collate=C lc_ctype=C max_function_args=100 max_identifier_length=63 max_index_keys=64
max_prepared_transactions=0`

// allDefinitions adds those lists to definitions on first use, so that a program pays nothing at start-up.
var allDefinitions = sync.OnceValue(func() map[string]definition {
	all := make(map[string]definition)
	for entry := range strings.FieldsSeq(inertSettings) {
		name, initial, _ := strings.Cut(entry, "=")
		all[name] = inert(name, initial)
	}
	for entry := range strings.FieldsSeq(fixedSettings) {
		name, only, _ := strings.Cut(entry, "=")
		all[name] = fixed(name, only)
	}
	for entry := range strings.FieldsSeq(readOnlySettings) {
		name, text, _ := strings.Cut(entry, "=")
		all[name] = definition{get: func(*Settings) string { return text }, set: readOnly(name), constant: true}
	}
	maps.Copy(all, definitions)
	return all
})

func inert(name, initial string) definition {
	amount := func(text string) string { return strings.TrimRight(text, " kMGTBmsinhdu") }
	isNumber := func(text string) bool {
		_, err := strconv.ParseFloat(text, 64)
		return err == nil
	}
	return definition{
		get: func(s *Settings) string {
			if text, set := s.custom[name]; set {
				return text
			}
			return initial
		},
		set: func(s *Settings, text string) error {
			switch {
			case (initial == "on" || initial == "off") && name != "wal_compression" && name != "force_parallel_mode":
				on, err := parseFlag(name, text)
				if err != nil {
					return err
				}
				text = formatFlag(on)
			case isNumber(initial) && !isNumber(text), isNumber(amount(initial)) && !isNumber(amount(text)):
				return invalid(name, text, "a value such as "+initial)
			}
			s.custom = with(s.custom, name, text)
			return nil
		},
	}
}

// posixZoneSetting spells a time zone for value.LookupZone as PostgreSQL reads it in SET: a
// number of hours counts east of UTC, and hours with a colon count west.
func posixZoneSetting(text string) string {
	hours, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(hours) < 24) {
		return value.PosixZoneName(text)
	}
	sign, minutes := "-", int(math.Round(math.Abs(hours)*60))
	if hours < 0 {
		sign = "+"
	}
	return fmt.Sprintf("UTC%s%02d:%02d", sign, minutes/60, minutes%60)
}

// synchronousCommit also takes the levels that concern only a standby, all of which wait for the local disk.
func synchronousCommit() definition {
	d := flag("synchronous_commit", func(s *Settings) *bool { return &s.control.Defaults.Relaxed }, true)
	set := d.set
	d.set = func(s *Settings, text string) error {
		if slices.Contains([]string{"local", "remote_write", "remote_apply"}, strings.ToLower(text)) {
			text = "on"
		}
		return set(s, text)
	}
	return d
}
