package function

// Parameter describes a parameter that a call may give as name => value.
type Parameter struct {
	Name    string
	Default string // the text of an untyped literal, or empty if the parameter is required
}

// Parameters returns a function's parameters in order, or nil if they have no names.
func Parameters(name string) []Parameter {
	date := []Parameter{{Name: "year"}, {Name: "month"}, {Name: "day"}}
	switch name {
	case "make_date":
		return date
	case "make_time":
		return []Parameter{{Name: "hour"}, {Name: "min"}, {Name: "sec"}}
	case "make_interval":
		return []Parameter{{"years", "0"}, {"months", "0"}, {"weeks", "0"}, {"days", "0"}, {"hours", "0"}, {"mins", "0"}, {"secs", "0"}}
	case "jsonb_set":
		return []Parameter{{Name: "jsonb_in"}, {Name: "path"}, {Name: "replacement"}, {"create_if_missing", "true"}}
	case "jsonb_insert":
		return []Parameter{{Name: "jsonb_in"}, {Name: "path"}, {Name: "replacement"}, {"insert_after", "false"}}
	}
	return nil
}
