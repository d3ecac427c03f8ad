package systable

// All lists every system table.
var All = tables
