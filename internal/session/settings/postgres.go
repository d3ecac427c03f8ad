package settings

import (
	"cmp"
	"maps"
	"strings"
)

func init() { maps.Copy(definitions, postgresSettings()) }

// postgresSettings are those that PostgreSQL's tools read or set, and that change nothing here.
func postgresSettings() map[string]definition {
	all := map[string]definition{}
	for name, text := range map[string]string{
		"block_size": "8192", "data_checksums": "on", "lc_collate": "C", "lc_ctype": "C", "max_function_args": "100",
		"max_identifier_length": "63", "max_index_keys": "64", "max_prepared_transactions": "0",
	} {
		all[name] = definition{get: func(*Settings) string { return text }, set: readOnly(name)}
	}
	for name, text := range map[string]string{
		"array_nulls": "on", "lc_messages": "C", "lc_monetary": "C", "lc_numeric": "C", "lc_time": "C",
		"password_encryption": "scram-sha-256", "session_replication_role": "origin", "transform_null_equals": "off",
	} {
		all[name] = fixed(name, text)
	}
	for name := range strings.FieldsSeq(`enable_bitmapscan enable_hashagg enable_hashjoin enable_indexonlyscan enable_material
		enable_mergejoin enable_nestloop enable_seqscan enable_sort escape_string_warning jit synchronize_seqscans`) {
		all[name] = inert(name, "on")
	}
	for name, text := range map[string]string{
		"default_statistics_target": "100", "effective_cache_size": "4GB", "maintenance_work_mem": "64MB", "max_parallel_workers_per_gather": "2",
		"plan_cache_mode": "auto", "random_page_cost": "4", "seq_page_cost": "1", "temp_buffers": "8MB",
	} {
		all[name] = inert(name, text)
	}
	return all
}

// inert defines a setting that only tunes PostgreSQL. It keeps the value that it is given, which for a flag must be one.
func inert(name, initial string) definition {
	return definition{
		get: func(s *Settings) string { return cmp.Or(s.custom[name], initial) },
		set: func(s *Settings, text string) error {
			if initial == "on" {
				on, err := parseFlag(name, text)
				if err != nil {
					return err
				}
				text = formatFlag(on)
			}
			s.custom = with(s.custom, name, text)
			return nil
		},
	}
}
