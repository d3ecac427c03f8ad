package parser

// closeList takes the parenthesis that ends a list.
func (p *parser) closeList() {
	if !p.accept(")") {
		p.expected(`"," or ")"`)
	}
}

// list parses items separated by commas.
func list[T any](p *parser, item func(*parser) T) []T {
	var first [8]T // most lists fit, and then cost one allocation of the right size
	items := append(first[:0], item(p))
	for p.accept(",") {
		items = append(items, item(p))
	}
	return append(make([]T, 0, len(items)), items...)
}

// parenList parses a list in parentheses.
func parenList[T any](p *parser, item func(*parser) T) []T {
	p.expect("(")
	items := list(p, item)
	p.closeList()
	return items
}

// optionalParenList parses a list in parentheses that may be empty or left out.
func optionalParenList[T any](p *parser, item func(*parser) T) []T {
	if p.sym != "(" || p.acceptPhrase("(", ")") {
		return nil
	}
	return parenList(p, item)
}
