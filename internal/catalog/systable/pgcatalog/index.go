package pgcatalog

import (
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

func indexTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_index", OID: 2610, Fill: fillIndex, Columns: `indexrelid:oid* indrelid:oid* indnatts:smallint indnkeyatts:smallint
			indisunique:bool indnullsnotdistinct:bool indisprimary:bool indisexclusion:bool indimmediate:bool indisclustered:bool
			indisvalid:bool=t indcheckxmin:bool indisready:bool=t indislive:bool=t indisreplident:bool indkey:int2vector
			indcollation:oidvector indclass:oidvector indoption:int2vector indexprs:pg_node_tree indpred:pg_node_tree`},
		{Name: "pg_opclass", OID: 2616, Fill: fillOpclass, Columns: `oid:oid opcmethod:oid=403 opcname:name opcnamespace:oid
			opcowner:oid opcfamily:oid opcintype:oid opcdefault:bool=t opckeytype:oid`},
	}
}

// indexes leaves out the indexes made for foreign keys, which a tool that compares schemas would try to drop.
func indexes(r *reader.Reader, t *catalog.Table) []*catalog.Index {
	return slices.DeleteFunc(r.Indexes(t), func(index *catalog.Index) bool { return index.Origin == catalog.ForeignKeySupport })
}

// findIndex returns the index of an OID and its table, or nils.
func findIndex(r *reader.Reader, o oid.OID) (*catalog.Table, *catalog.Index) {
	if t, ok := holder(r, o).(*catalog.Table); ok {
		for _, index := range indexes(r, t) {
			if oid.Of(index.ID) == o {
				return t, index
			}
		}
	}
	return nil, nil
}

func indexColumns(index *catalog.Index) []catalog.ColumnID {
	return append(reader.KeyColumns(index), index.Include...)
}

func fillIndex(r *reader.Reader) {
	for _, t := range r.Tables() {
		eachKey := func(index *catalog.Index, of func(value.Type) oid.OID) value.Value {
			return arrayOf(index.Keys, func(key catalog.IndexKey) value.Value { return oidValue(of(t.Column(key.Column).Type)) })
		}
		for _, index := range indexes(r, t) {
			o, columns := oid.Of(index.ID), indexColumns(index)
			w := r.Add().OID("indexrelid", o).OID("indrelid", oid.Of(t.ID)).Int("indnatts", len(columns)).Int("indnkeyatts", len(index.Keys)).
				Bool("indisunique", index.Unique).Bool("indnullsnotdistinct", index.NullsNotDistinct).
				Bool("indisprimary", index.Origin == catalog.PrimaryKey).Bool("indimmediate", index.Timing == catalog.NotDeferrable).
				Bool("indisclustered", index.Clustered).Bool("indisreplident", index.ReplicaIdentity).
				Set("indkey", places(t, columns)).Set("indcollation", eachKey(index, collationOf)).
				Set("indclass", eachKey(index, operatorClassOf)).Set("indoption", arrayOf(index.Keys, keyOptions))
			if slices.ContainsFunc(columns, func(id catalog.ColumnID) bool { return t.Column(id).Hidden }) {
				w.Text("indexprs", nodeTree(keysNode, o))
			}
			if index.Predicate != 0 {
				w.Text("indpred", nodeTree(predicateNode, o))
			}
		}
	}
}

func keyOptions(key catalog.IndexKey) value.Value {
	const descending, nullsFirst = 1, 2
	return value.NewInt(int64(reader.Either(key.Descending, descending, 0) | reader.Either(key.NullsFirst, nullsFirst, 0)))
}

func addIndexAttributes(r *reader.Reader, t *catalog.Table) {
	for _, index := range indexes(r, t) {
		var names []string
		for i, id := range indexColumns(index) {
			c := t.Column(id)
			stem := c.Name
			if c.Hidden {
				stem = expressionName(c.Generated)
			}
			name := stem
			for n := 1; slices.Contains(names, name); n++ {
				name = stem + strconv.Itoa(n)
			}
			names = append(names, name)
			addAttribute(r, oid.Of(index.ID), i+1, name, c.Type)
		}
	}
}

// expressionName names the column of an index that holds an expression.
func expressionName(source *catalog.Source) string {
	e, _ := parser.For(source.Dialect).ParseExpr(source.Text)
	if call, ok := e.(*ast.FuncCall); ok {
		return call.Name.Object().Name
	}
	return "expr"
}

// The OIDs of the types that stand for every array and every enum.
const anyArray, anyEnum oid.OID = 2277, 3500

// operatorClasses are PostgreSQL's default ones for B-trees.
var operatorClasses = [...]struct {
	of, oid, family oid.OID
	name            string
}{
	{16, 10003, 424, "bool_ops"}, {17, 10006, 428, "bytea_ops"}, {18, 10007, 429, "char_ops"}, {19, 10028, 1994, "name_ops"},
	{20, 3124, 1976, "int8_ops"}, {21, 1979, 1976, "int2_ops"}, {23, 1978, 1976, "int4_ops"}, {25, 3126, 1994, "text_ops"},
	{26, 1981, 1989, "oid_ops"}, {30, 10032, 1991, "oidvector_ops"}, {700, 10012, 1970, "float4_ops"}, {701, 3123, 1970, "float8_ops"},
	{1042, 10004, 426, "bpchar_ops"}, {1082, 3122, 434, "date_ops"}, {1083, 10038, 1996, "time_ops"}, {1114, 3128, 434, "timestamp_ops"},
	{1184, 3127, 434, "timestamptz_ops"}, {1186, 10022, 1982, "interval_ops"}, {1700, 3125, 1988, "numeric_ops"}, {2277, 10000, 397, "array_ops"},
	{2950, 10065, 2968, "uuid_ops"}, {3500, 10069, 3522, "enum_ops"}, {3802, 10088, 4033, "jsonb_ops"},
}

func operatorClassOf(t value.Type) oid.OID {
	of := oid.OfType(t.Base())
	switch {
	case t.Kind == value.Array:
		of = anyArray
	case t.Kind == value.Enum:
		of = anyEnum
	case t.Kind == value.BigInt && t.Spelling != value.SpelledPlain:
		of = oid.OfType(value.SystemType(value.SpelledOID))
	}
	var text oid.OID
	for _, class := range operatorClasses {
		switch class.of {
		case of:
			return class.oid
		case oid.Text:
			text = class.oid
		}
	}
	return text
}

func fillOpclass(r *reader.Reader) {
	for _, class := range operatorClasses {
		setHeader(r.Add(), "opc", class.oid, class.name, &system).OID("opcfamily", class.family).OID("opcintype", class.of)
	}
}
