package pgcatalog

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func activityViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_stat_activity", Fill: fillActivity, Columns: `datid:oid datname:name pid:int leader_pid:int usesysid:oid usename:name
			application_name client_addr client_hostname client_port:int backend_start:timestamptz xact_start:timestamptz
			query_start:timestamptz state_change:timestamptz wait_event_type wait_event state backend_xid:xid backend_xmin:xid
			query_id:bigint query backend_type`},
		{Name: "pg_stat_database", Fill: fillDatabaseStatistics, Columns: `datid:oid datname:name numbackends:int xact_commit:bigint
			xact_rollback:bigint blks_read:bigint blks_hit:bigint tup_returned:bigint tup_fetched:bigint tup_inserted:bigint
			tup_updated:bigint tup_deleted:bigint conflicts:bigint temp_files:bigint temp_bytes:bigint deadlocks:bigint
			checksum_failures:bigint checksum_last_failure:timestamptz blk_read_time:double blk_write_time:double session_time:double
			active_time:double idle_in_transaction_time:double sessions:bigint sessions_abandoned:bigint sessions_fatal:bigint
			sessions_killed:bigint stats_reset:timestamptz`},
		{Name: "pg_stat_all_tables", Fill: fillTableStatistics, Columns: `relid:oid* schemaname:name relname:name* seq_scan:bigint
			seq_tup_read:bigint idx_scan:bigint idx_tup_fetch:bigint n_tup_ins:bigint n_tup_upd:bigint n_tup_del:bigint n_tup_hot_upd:bigint
			n_live_tup:bigint n_dead_tup:bigint n_mod_since_analyze:bigint n_ins_since_vacuum:bigint last_vacuum:timestamptz
			last_autovacuum:timestamptz last_analyze:timestamptz last_autoanalyze:timestamptz vacuum_count:bigint autovacuum_count:bigint
			analyze_count:bigint autoanalyze_count:bigint`},
		{Name: "pg_stat_user_tables", Fill: fillTableStatistics, Columns: `relid:oid* schemaname:name relname:name* seq_scan:bigint
			seq_tup_read:bigint idx_scan:bigint idx_tup_fetch:bigint n_tup_ins:bigint n_tup_upd:bigint n_tup_del:bigint n_tup_hot_upd:bigint
			n_live_tup:bigint n_dead_tup:bigint n_mod_since_analyze:bigint n_ins_since_vacuum:bigint last_vacuum:timestamptz
			last_autovacuum:timestamptz last_analyze:timestamptz last_autoanalyze:timestamptz vacuum_count:bigint autovacuum_count:bigint
			analyze_count:bigint autoanalyze_count:bigint`},
		{Name: "pg_statio_user_tables", Fill: fillTableStatistics, Columns: `relid:oid* schemaname:name relname:name*
			heap_blks_read:bigint heap_blks_hit:bigint idx_blks_read:bigint idx_blks_hit:bigint toast_blks_read:bigint toast_blks_hit:bigint
			tidx_blks_read:bigint tidx_blks_hit:bigint`},
		{Name: "pg_stat_all_indexes", Fill: fillIndexStatistics, Columns: `relid:oid* indexrelid:oid* schemaname:name relname:name*
			indexrelname:name idx_scan:bigint idx_tup_read:bigint idx_tup_fetch:bigint`},
		{Name: "pg_stat_user_indexes", Fill: fillIndexStatistics, Columns: `relid:oid* indexrelid:oid* schemaname:name relname:name*
			indexrelname:name idx_scan:bigint idx_tup_read:bigint idx_tup_fetch:bigint`},
		{Name: "pg_statio_user_indexes", Fill: fillIndexStatistics, Columns: `relid:oid* indexrelid:oid* schemaname:name relname:name*
			indexrelname:name idx_blks_read:bigint idx_blks_hit:bigint`},
	}
}

// fillActivity shows a user the connections of the roles that it has. That includes no other user's, unless it is an administrator.
func fillActivity(r *reader.Reader) {
	waiting := map[uint64]bool{}
	for _, l := range r.Host.Locks() {
		waiting[uint64(l.Owner)] = waiting[uint64(l.Owner)] || !l.Granted
	}
	for _, c := range r.Host.Connections() {
		if !r.Rights.Has(c.User) {
			continue
		}
		database := cmp.Or(c.Elsewhere, &reader.Database{OID: oid.Of(c.Catalog), Name: r.Schema.NameOf(c.Catalog)})
		w := r.Add().OID("datid", database.OID).Text("datname", database.Name).Int64("pid", int64(c.ID)).
			OID("usesysid", oid.Of(c.User)).Role("usename", c.User).Set("application_name", value.NewText(c.Application)).
			Set("backend_start", instant(c.LoggedIn)).Set("xact_start", instant(c.TransactionBegan)).Set("query_start", instant(c.QueryBegan)).
			Text("state", c.State).Set("query", value.NewText(c.Query)).Int("client_port", -1).
			Text("backend_type", reader.Either(c.IsJob, "background worker", "client backend"))
		if address, err := netip.ParseAddrPort(c.Address); err == nil {
			w.Text("client_addr", address.Addr().String()).Int("client_port", int(address.Port()))
		}
		switch {
		case waiting[c.ID]:
			w.Text("wait_event_type", "Lock").Text("wait_event", "transactionid")
		case c.WaitsForEvent:
			w.Text("wait_event_type", "IPC").Text("wait_event", "Event")
		case c.State != "active":
			w.Text("wait_event_type", "Client").Text("wait_event", "ClientRead")
		}
	}
}

// instant is NULL for the zero time.
func instant(t time.Time) value.Value {
	return reader.Either(t.IsZero(), value.Value{}, value.NewTimestampTZ(t.Truncate(time.Microsecond)))
}

// BlockingConnections lists the connections that hold a lock which another is waiting for.
func BlockingConnections(r *reader.Reader, waiter uint64) (holders []value.Value) {
	if !slices.ContainsFunc(r.Host.Connections(), func(c reader.Connection) bool { return c.ID == waiter && r.Rights.Has(c.User) }) {
		return nil
	}
	locks := r.Host.Locks()
	for _, wanted := range locks {
		for _, held := range locks {
			if uint64(wanted.Owner) == waiter && !wanted.Granted && held.Granted && held.Key == wanted.Key && held.Owner != wanted.Owner {
				holders = append(holders, value.NewInt(int64(held.Owner)))
			}
		}
	}
	return holders
}

// These three leave NULL the counters that SolidGo does not keep.

func fillDatabaseStatistics(r *reader.Reader) {
	connections := map[catalog.ID]int{}
	for _, c := range r.Host.Connections() {
		connections[c.Catalog] += reader.Either(r.Rights.Has(c.User), 1, 0)
	}
	for o := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
		r.Add().OID("datid", oid.Of(o.Head().ID)).Text("datname", o.Head().Name).Int("numbackends", connections[o.Head().ID])
	}
}

func addStatistics(r *reader.Reader, t *catalog.Table) reader.Row {
	return r.Add().OID("relid", oid.Of(t.ID)).Text("schemaname", r.SchemaName(t.Parent)).Text("relname", t.Name)
}

func fillTableStatistics(r *reader.Reader) {
	for _, t := range r.Tables() {
		if w := addStatistics(r, t); w.Has("n_live_tup") && r.MayCount(t) && r.Err == nil {
			var count int64
			count, r.Err = r.Host.RowCount(t)
			w.Int64("n_live_tup", count).Int("n_dead_tup", 0)
		}
	}
}

func fillIndexStatistics(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, index := range indexes(r, t) {
			addStatistics(r, t).OID("indexrelid", oid.Of(index.ID)).Text("indexrelname", index.Name)
		}
	}
}
