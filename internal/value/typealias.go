package value

// AddTypeAlias is for tests of how later built-ins yield. It adds a name for an existing
// type, unless there is a type of that name. No statement may be running.
func AddTypeAlias(name, existing string) {
	if _, taken := builtinTypes[name]; !taken {
		builtinTypes[name] = builtinTypes[existing]
	}
}
