package function

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
)

// Class is the kind of function that a name stands for.
type Class uint8

// The classes of function.
const (
	Undefined Class = iota
	ScalarClass
	AggregateClass
	WindowClass
	TableClass
)

// Classify says which Resolve function takes a call of name, in lower case, with
// so many arguments. The count matters where an aggregate shares its name with a
// scalar, as bit_and does.
func Classify(name string, argCount int) Class {
	all := builtins()
	switch {
	case all.aggregates[name] != nil && (all.scalars[name] == nil || argCount == 1):
		return AggregateClass
	case all.scalars[name] != nil:
		return ScalarClass
	case all.windows[name] != nil:
		return WindowClass
	case all.tables[name] != nil:
		return TableClass
	}
	return Undefined
}

// Names yields the name of every built-in function and operator, in no order.
func Names() iter.Seq[string] {
	all := builtins()
	names := slices.Collect(maps.Keys(all.scalars))
	names = slices.AppendSeq(names, maps.Keys(all.aggregates))
	names = slices.AppendSeq(names, maps.Keys(all.windows))
	return slices.Values(slices.AppendSeq(names, maps.Keys(all.tables)))
}

// registry indexes the built-in functions of each class by name.
type registry struct {
	scalars    map[string]*overloads[scalarRow]
	aggregates map[string]*overloads[aggregateRow]
	windows    map[string]*overloads[windowRow]
	tables     map[string]*overloads[tableRow]
}

// builtins indexes the tables on first use, so that a program pays nothing at start-up.
var builtins = sync.OnceValue(func() *registry {
	return &registry{
		scalars: index(func(r *scalarRow) string { return r.signature },
			arithmeticOperators(), timeOperators(), matchOperators(), mathFunctions(), decimalFunctions(), foldingFunctions(),
			textFunctions(), substringFunctions(), concatFunctions(), regexpFunctions(),
			clockFunctions(), extractFunctions(), truncatingFunctions(), timeConstructors(),
			formattingFunctions(), bytesFunctions(), uuidFunctions(), jsonReaders(), jsonBuilders(), jsonEditors(),
			arrayFunctions(), sessionFunctions(), advisoryFunctions(), notifyFunctions(),
			definitionFunctions(), nameFunctions(), privilegeFunctions(), sizeFunctions(), serverFunctions(), shellFunctions()),
		aggregates: index(func(r *aggregateRow) string { return r.signature },
			summingAggregates(), foldingAggregates(), collectingAggregates(), statisticalAggregates(), jsonAggregates()),
		windows: index(func(r *windowRow) string { return r.signature }, windowFunctions()),
		tables: index(func(r *tableRow) string { return r.signature },
			seriesTables(), arrayTables(), regexpTables(), jsonTables(), catalogTables(), notifyTables()),
	}
})

// overloads holds the functions that share one name. Their signatures are parsed on first use.
type overloads[R any] struct {
	rows   []*R
	texts  []string
	once   sync.Once
	parsed []signature
}

func (f *overloads[R]) signatures() []signature {
	f.once.Do(func() {
		for _, text := range f.texts {
			f.parsed = append(f.parsed, parseSignature(text))
		}
	})
	return f.parsed
}

func index[R any](signatureOf func(*R) string, tables ...[]R) map[string]*overloads[R] {
	byName := map[string]*overloads[R]{}
	for _, table := range tables {
		for i := range table {
			text := signatureOf(&table[i])
			names, _, _ := splitSignature(text)
			for name := range strings.FieldsSeq(names) {
				f := byName[name]
				if f == nil {
					f = &overloads[R]{}
					byName[name] = f
				}
				f.rows, f.texts = append(f.rows, &table[i]), append(f.texts, text)
			}
		}
	}
	return byName
}
