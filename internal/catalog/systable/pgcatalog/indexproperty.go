package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// IndexProperty answers pg_index_column_has_property, or pg_index_has_property for the column 0.
func IndexProperty(r *reader.Reader, o oid.OID, column int64, property string) (has, known bool) {
	_, index := findIndex(r, o)
	switch {
	case index == nil || column < 0 || column > int64(len(index.Keys)+len(index.Include)):
		return false, false
	case column == 0:
		return property != "clusterable", slices.Contains([]string{"clusterable", "index_scan", "bitmap_scan", "backward_scan"}, property)
	case column > int64(len(index.Keys)):
		return property == "returnable", slices.Contains([]string{"orderable", "distance_orderable", "returnable"}, property)
	}
	key := index.Keys[column-1]
	has, known = map[string]bool{
		"asc": !key.Descending, "desc": key.Descending, "nulls_first": key.NullsFirst, "nulls_last": !key.NullsFirst,
		"orderable": true, "distance_orderable": false, "returnable": true, "search_array": true, "search_nulls": true,
	}[property]
	return has, known
}

// MethodProperty answers pg_indexam_has_property.
func MethodProperty(method oid.OID, property string) (has, known bool) {
	has, known = map[string]bool{"can_order": true, "can_unique": true, "can_multi_col": true, "can_exclude": false, "can_include": true}[property]
	return has, known && method == btreeMethod
}
