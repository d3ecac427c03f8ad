package ddl

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// An optionRange gives the values of a storage parameter: a number from low to high, or a boolean if both are 0.
type optionRange struct{ low, high float64 }

var (
	indexOptions  = map[string]optionRange{"fillfactor": {10, 100}, "deduplicate_items": {}, "vacuum_cleanup_index_scale_factor": {0, 1e10}}
	viewOptions   = map[string]optionRange{"security_barrier": {}, "security_invoker": {}}
	columnOptions = map[string]optionRange{"n_distinct": {-1, math.MaxFloat64}, "n_distinct_inherited": {-1, math.MaxFloat64}}
	tableOptions  = map[string]optionRange{
		"fillfactor": {10, 100}, "toast_tuple_target": {128, 8160}, "parallel_workers": {0, 1024}, "oids": {},
		"user_catalog_table": {}, "vacuum_index_cleanup": {}, "vacuum_truncate": {}, "autovacuum_enabled": {},
		"autovacuum_vacuum_threshold": {0, math.MaxInt32}, "autovacuum_vacuum_insert_threshold": {-1, math.MaxInt32},
		"autovacuum_analyze_threshold": {0, math.MaxInt32}, "autovacuum_vacuum_scale_factor": {0, 100},
		"autovacuum_vacuum_insert_scale_factor": {0, 100}, "autovacuum_analyze_scale_factor": {0, 100},
		"autovacuum_vacuum_cost_delay": {0, 100}, "autovacuum_vacuum_cost_limit": {1, 10000},
		"autovacuum_freeze_min_age": {0, 1e9}, "autovacuum_freeze_max_age": {1e5, 2e9}, "autovacuum_freeze_table_age": {0, 2e9},
		"autovacuum_multixact_freeze_min_age": {0, 1e9}, "autovacuum_multixact_freeze_max_age": {1e4, 2e9},
		"autovacuum_multixact_freeze_table_age": {0, 2e9}, "log_autovacuum_min_duration": {-1, math.MaxInt32},
	}
)

// changedOptions returns options with some set, or reset, after checking them against the known ones.
func changedOptions(options catalog.Options, given []ast.Option, reset bool, known map[string]optionRange) (catalog.Options, error) {
	options = slices.Clone(options)
	for i, option := range given {
		options = slices.DeleteFunc(options, func(kept string) bool { return strings.HasPrefix(kept, option.Name+"=") })
		if reset {
			continue
		}
		if slices.ContainsFunc(given[:i], func(earlier ast.Option) bool { return earlier.Name == option.Name }) {
			return nil, sqlerr.At(option.Offset(), sqlerr.InvalidParameterValue, "parameter %q specified more than once", option.Name)
		}
		text, err := optionText(option, known)
		if err != nil {
			return nil, sqlerr.Positioned(err, option.Offset())
		}
		if text != "" {
			options = append(options, text)
		}
	}
	return options, nil
}

// optionText returns an option as the catalog keeps it, or "" if it describes nothing that is here.
func optionText(option ast.Option, known map[string]optionRange) (string, error) {
	name, ofToast := strings.CutPrefix(option.Name, "toast.")
	limits, found := known[name]
	if !found {
		return "", sqlerr.Suggest(sqlerr.New(sqlerr.InvalidParameterValue, "unrecognized parameter %q", option.Name), name, maps.Keys(known))
	}
	truth, notBoolean := value.Parse(option.Value, value.TypeOf(value.Bool), nil)
	number, notNumber := strconv.ParseFloat(option.Value, 64)
	switch isBoolean := limits == (optionRange{}); {
	case name == "vacuum_index_cleanup" && strings.EqualFold(option.Value, "auto"):
	case isBoolean && notBoolean != nil:
		return "", sqlerr.New(sqlerr.InvalidParameterValue, "invalid value for boolean option %q: %s", name, option.Value)
	case !isBoolean && (notNumber != nil || !(limits.low <= number && number <= limits.high)):
		return "", sqlerr.New(sqlerr.InvalidParameterValue, "invalid value for option %q: it takes a number from %v to %v", name, limits.low, limits.high)
	case (name == "oids" || name == "security_invoker") && truth.Bool():
		return "", sqlerr.Unsupported("the option %s", name)
	case name == "security_barrier":
		option.Value = strconv.FormatBool(truth.Bool())
	}
	if ofToast || name == "oids" {
		return "", nil
	}
	return name + "=" + option.Value, nil
}
