package catalog

// ColumnsOf returns the columns of a table or a view, hidden ones too. It returns nil for any other object.
func ColumnsOf(o Object) []Column {
	switch o := o.(type) {
	case *Table:
		return o.Columns
	case *View:
		return o.Columns
	}
	return nil
}
