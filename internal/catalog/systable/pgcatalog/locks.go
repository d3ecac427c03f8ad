package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/store/lock"
)

func lockViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_locks", Fill: fillLocks, Columns: `locktype database:oid relation:oid page:int tuple:bigint virtualxid
			transactionid:bigint classid:oid objid:oid objsubid:smallint virtualtransaction pid:int mode granted:bool fastpath:bool
			waitstart:timestamptz`},
	}
}

var lockModes = [...]string{
	lock.IntentShared: "RowShareLock", lock.IntentExclusive: "RowExclusiveLock", lock.Shared: "ShareLock",
	lock.Update: "ShareUpdateExclusiveLock", lock.SharedIntentExclusive: "ShareRowExclusiveLock", lock.Exclusive: "ExclusiveLock",
}

func fillLocks(r *reader.Reader) {
	stored := make(map[catalog.ID]catalog.ID) // the tables in sight, by their storage
	for o := range r.Schema.All() {
		if t, ok := o.(*catalog.Table); ok && r.Rights.Sees(t) {
			stored[t.Storage] = t.ID
		}
	}
	locks := r.Host.Locks()
	slices.SortFunc(locks, func(a, b lock.Info) int {
		return cmp.Or(cmp.Compare(a.Owner, b.Owner), cmp.Compare(a.Key.Class, b.Key.Class), cmp.Compare(a.Key.A, b.Key.A), cmp.Compare(a.Key.B, b.Key.B))
	})
	for _, l := range locks {
		add := func(kind string) reader.Row {
			return r.Add().Text("locktype", kind).OID("database", oid.Of(r.Path.Catalog)).Int64("pid", int64(l.Owner)).
				Text("mode", lockModes[l.Mode]).Bool("granted", l.Granted).Bool("fastpath", false)
		}
		id := catalog.ID(l.Key.A)
		switch class := l.Key.Class; {
		case class == lock.Advisory, class == lock.AdvisoryPair:
			add("advisory").Int64("classid", int64(l.Key.A>>32)).Int64("objid", int64(uint32(l.Key.A))).
				Int("objsubid", reader.Either(class == lock.Advisory, 1, 2))
		case class == lock.Catalog:
			if o := r.Schema.Get(id); l.Key.B == 0 && o != nil && r.Rights.Sees(o) {
				add("object").OID("objid", oid.Of(id)).Int("objsubid", 0)
			}
		case stored[id] == catalog.NoID:
		case class == lock.Table:
			add("relation").OID("relation", oid.Of(stored[id]))
		default:
			add("tuple").OID("relation", oid.Of(stored[id])).Int64("tuple", int64(l.Key.B))
		}
	}
}
