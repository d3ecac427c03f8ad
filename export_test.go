package solidgo

import "maps"

// DSNOptions are the names of a data source's options.
var DSNOptions = maps.Keys(dsnOptions)
