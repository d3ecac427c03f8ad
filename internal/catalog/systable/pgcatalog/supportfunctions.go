package pgcatalog

import (
	"slices"
	"strings"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// ioFunctions are the OIDs of the four functions with which PostgreSQL reads and writes a type, as text
// and in binary. They cannot be called here. Clients compare their names to tell how a type is encoded.
type ioFunctions [4]oid.OID

var (
	arrayFunctions  = ioFunctions{750, 751, 2400, 2401}
	recordFunctions = ioFunctions{2290, 2291, 2402, 2403}
	enumFunctions   = ioFunctions{3506, 3507, 3532, 3533}
	ioSuffixes      = [len(ioFunctions{})]string{"in", "out", "recv", "send"}
)

// The OIDs of the other support functions.
const (
	heapHandler            oid.OID = 3
	btreeHandler           oid.OID = 330
	domainInput            oid.OID = 2597
	domainReceive          oid.OID = 2598
	arraySubscriptFunction oid.OID = 6179
	firstIOFunction        oid.OID = 14000
)

func functionsOf(b *oid.BuiltIn) (functions ioFunctions) {
	if b.OID == oid.Record {
		return recordFunctions
	}
	position := slices.IndexFunc(oid.BuiltIns, func(other oid.BuiltIn) bool { return other.OID == b.OID })
	for i := range functions {
		functions[i] = firstIOFunction + oid.OID(position*len(functions)+i)
	}
	return functions
}

// supportFunctions gives the name of each support function by its OID.
var supportFunctions = sync.OnceValue(func() map[oid.OID]string {
	names := map[oid.OID]string{
		heapHandler: "heap_tableam_handler", btreeHandler: "bthandler", domainInput: "domain_in", domainReceive: "domain_recv",
		arraySubscriptFunction: "array_subscript_handler",
	}
	add := func(stem string, functions ioFunctions) {
		for i, o := range functions {
			names[o] = stem + ioSuffixes[i]
		}
	}
	add("array_", arrayFunctions)
	add("enum_", enumFunctions)
	unseparated := strings.Fields(`bool bytea char name int8 int2 int2vector int4 text oid tid xid cid oidvector float4 float8 unknown
		aclitem bpchar varchar tsvector tsquery`)
	for i := range oid.BuiltIns {
		b := &oid.BuiltIns[i]
		add(b.Name+reader.Either(b.Type.IsReg() || slices.Contains(unseparated, b.Name), "", "_"), functionsOf(b))
	}
	return names
})
