package ddl

// SerialSequenceName returns the name that the sequence of a new serial column gets, given the names in use in its schema.
func SerialSequenceName(table, column string, taken func(name string) bool) string {
	return generateName(table, column, "seq", taken)
}
