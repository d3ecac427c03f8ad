package systable

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/lock"
)

func postgresLocks() []definition {
	return []definition{{schema: pgCatalog, name: "pg_locks", fill: fillPGLocks, columns: `locktype database:bigint relation:bigint
		page:int tuple:bigint virtualxid transactionid:bigint classid:bigint objid:bigint objsubid:smallint virtualtransaction
		pid:int mode granted:bool fastpath:bool waitstart:timestamptz`}}
}

var lockModes = [...]string{
	lock.IntentShared: "RowShareLock", lock.IntentExclusive: "RowExclusiveLock", lock.Shared: "ShareLock",
	lock.Update: "ShareUpdateExclusiveLock", lock.SharedIntentExclusive: "ShareRowExclusiveLock", lock.Exclusive: "ExclusiveLock",
}

func fillPGLocks(r *Reader) {
	stored := make(map[catalog.ID]catalog.ID) // the tables in sight, by their storage
	for o := range r.Schema.All() {
		if t, ok := o.(*catalog.Table); ok && r.rights.Sees(t) {
			stored[t.Storage] = t.ID
		}
	}
	locks := r.Host.Locks()
	slices.SortFunc(locks, func(a, b lock.Info) int {
		return cmp.Or(cmp.Compare(a.Owner, b.Owner), cmp.Compare(a.Key.Class, b.Key.Class), cmp.Compare(a.Key.A, b.Key.A), cmp.Compare(a.Key.B, b.Key.B))
	})
	for _, l := range locks {
		add := func(kind string) row {
			return r.add().text("locktype", kind).id("database", r.Path.Catalog).int64("pid", int64(l.Owner)).
				text("mode", lockModes[l.Mode]).bool("granted", l.Granted).bool("fastpath", false)
		}
		id := catalog.ID(l.Key.A)
		switch class := l.Key.Class; {
		case class == lock.Advisory, class == lock.AdvisoryPair:
			add("advisory").int64("classid", int64(l.Key.A>>32)).int64("objid", int64(uint32(l.Key.A))).
				int("objsubid", either(class == lock.Advisory, 1, 2))
		case class == lock.Catalog:
			if o := r.Schema.Get(id); l.Key.B == 0 && o != nil && r.rights.Sees(o) {
				add("object").id("objid", id).int("objsubid", 0)
			}
		case stored[id] == catalog.NoID:
		case class == lock.Table:
			add("relation").id("relation", stored[id])
		default:
			add("tuple").id("relation", stored[id]).int64("tuple", int64(l.Key.B))
		}
	}
}
