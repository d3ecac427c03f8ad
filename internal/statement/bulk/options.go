package bulk

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// syntax is how the lines of the text format or of CSV are spelled.
type syntax struct {
	csv                      bool
	delimiter, quote, escape byte
	null                     string
	defaultMark              *string
}

// options are those of one COPY, checked against each other.
type options struct {
	syntax
	format              codec.Format
	header, matchHeader bool
	freeze              bool
	charset             *charset // nil for UTF-8
	ignoreErrors        bool
	rejectLimit         int64 // 0 is none
	verbosity           string
	given               map[string]*ast.CopyOption
}

func readOptions(node *ast.Copy) (*options, error) {
	o := &options{given: make(map[string]*ast.CopyOption)}
	for i := range node.Options {
		option := &node.Options[i]
		name := option.Name.Word()
		if o.given[name] != nil {
			return nil, sqlerr.At(option.Name.Offset(), sqlerr.SyntaxError, "conflicting or redundant options")
		}
		o.given[name] = option
		if err := o.take(name, option); err != nil {
			return nil, sqlerr.Positioned(err, option.Name.Offset())
		}
	}
	if err := o.checkUse(node.From); err != nil {
		return nil, err
	}
	return o, o.settleSyntax()
}

// take reads the value of an option, as far as that needs no other.
func (o *options) take(name string, option *ast.CopyOption) (err error) {
	text, word := "", "true"
	if option.Value != nil {
		text, word = *option.Value, strings.ToLower(*option.Value)
	} else if option.All || option.Columns != nil {
		word = ""
	}
	switch name {
	case "freeze", "header":
		o.matchHeader = o.matchHeader || name == "header" && word == "match"
		on := slices.Contains([]string{"true", "on", "1"}, word) || name == "header" && o.matchHeader
		if !on && !slices.Contains([]string{"false", "off", "0"}, word) {
			return sqlerr.New(sqlerr.SyntaxError, "%s requires a Boolean value", name)
		}
		o.freeze, o.header = o.freeze || on && name == "freeze", o.header || on && name == "header"
		return nil
	case "force_quote", "force_not_null", "force_null":
		if !option.All && option.Columns == nil {
			return sqlerr.New(sqlerr.InvalidParameterValue, "argument to option %q must be a list of column names", name)
		}
		return nil
	case "delimiter", "null", "default", "quote", "escape":
	case "format":
		if o.csv = text == "csv"; text == "binary" {
			o.format = codec.Binary
		}
		err = oneOf("format", text, "text", "csv", "binary")
	case "encoding":
		o.charset, err = charsetNamed(text)
	case "on_error":
		o.ignoreErrors, err = word == "ignore", oneOf("ON_ERROR", word, "stop", "ignore")
	case "log_verbosity":
		o.verbosity, err = word, oneOf("LOG_VERBOSITY", word, "default", "verbose", "silent")
	case "reject_limit":
		if o.rejectLimit, err = strconv.ParseInt(text, 10, 64); err != nil || o.rejectLimit <= 0 {
			err = sqlerr.New(sqlerr.InvalidParameterValue, "REJECT_LIMIT (%s) must be an integer greater than zero", text)
		}
	default:
		return sqlerr.New(sqlerr.SyntaxError, "option %q not recognized", name)
	}
	if option.Value == nil {
		return sqlerr.New(sqlerr.SyntaxError, "%s requires a parameter", name)
	}
	return err
}

func oneOf(option, word string, known ...string) error {
	if slices.Contains(known, word) {
		return nil
	}
	return sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "COPY %s %q not recognized", option, word), "use one of %s", strings.Join(known, ", "))
}

// checkUse fails if an option does not suit the format or the direction.
func (o *options) checkUse(from bool) error {
	first := func(names ...string) string {
		if i := slices.IndexFunc(names, func(name string) bool { return o.given[name] != nil }); i >= 0 {
			return strings.ToUpper(names[i])
		}
		return ""
	}
	ofText, ofCSV := first("delimiter", "null", "default"), first("quote", "escape", "force_quote", "force_not_null", "force_null")
	ofInput := first("force_not_null", "force_null", "default", "on_error")
	switch binary := o.format == codec.Binary; {
	case binary && ofText != "":
		return sqlerr.New(sqlerr.SyntaxError, "cannot specify %s in BINARY mode", ofText)
	case binary && o.ignoreErrors:
		return sqlerr.New(sqlerr.SyntaxError, "only ON_ERROR STOP is allowed in BINARY mode")
	case binary && o.header:
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot specify HEADER in BINARY mode")
	case !o.csv && ofCSV != "":
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY %s available only in CSV mode", ofCSV)
	case !from && ofInput != "":
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY %s only available using COPY FROM", ofInput)
	case !from && o.matchHeader:
		return sqlerr.New(sqlerr.FeatureNotSupported, `cannot use "match" with HEADER in COPY TO`)
	case from && o.given["force_quote"] != nil:
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY FORCE_QUOTE only available using COPY TO")
	case o.rejectLimit > 0 && !o.ignoreErrors:
		return sqlerr.New(sqlerr.InvalidParameterValue, "COPY REJECT_LIMIT requires ON_ERROR to be set to IGNORE")
	}
	return nil
}

func (o *options) settleSyntax() (err error) {
	character := func(name string, usual byte) byte {
		option := o.given[name]
		if option == nil {
			return usual
		}
		if text := *option.Value; len(text) == 1 && text[0] < utf8.RuneSelf {
			return text[0]
		}
		err = sqlerr.At(option.Name.Offset(), sqlerr.FeatureNotSupported, "COPY %s must be a single one-byte character", name)
		return usual
	}
	if o.delimiter, o.null = '\t', `\N`; o.csv {
		o.delimiter, o.null = ',', ""
	}
	o.delimiter, o.quote = character("delimiter", o.delimiter), character("quote", '"')
	o.escape = character("escape", o.quote)
	if option := o.given["null"]; option != nil {
		o.null = *option.Value
	}
	switch {
	case err != nil:
		return err
	case o.delimiter == '\r' || o.delimiter == '\n':
		return sqlerr.New(sqlerr.InvalidParameterValue, "COPY delimiter cannot be newline or carriage return")
	case !o.csv && strings.IndexByte(`\.abcdefghijklmnopqrstuvwxyz0123456789`, o.delimiter) >= 0:
		return sqlerr.New(sqlerr.InvalidParameterValue, "COPY delimiter cannot be %q", string(o.delimiter))
	case o.csv && o.delimiter == o.quote:
		return sqlerr.New(sqlerr.InvalidParameterValue, "COPY delimiter and quote must be different")
	}
	if option := o.given["default"]; option != nil {
		if o.defaultMark = option.Value; *o.defaultMark == o.null {
			return sqlerr.New(sqlerr.FeatureNotSupported, "NULL specification and DEFAULT specification cannot be the same")
		}
		if err := o.checkMark("DEFAULT", *o.defaultMark); err != nil {
			return err
		}
	}
	return o.checkMark("NULL", o.null)
}

// checkMark fails unless a text can stand for a whole field.
func (s *syntax) checkMark(option, mark string) error {
	switch {
	case strings.ContainsAny(mark, "\r\n"):
		return sqlerr.New(sqlerr.InvalidParameterValue, "COPY %s representation cannot use newline or carriage return", option)
	case strings.IndexByte(mark, s.delimiter) >= 0:
		return sqlerr.New(sqlerr.FeatureNotSupported, "COPY delimiter must not appear in the %s specification", option)
	case s.csv && strings.IndexByte(mark, s.quote) >= 0:
		return sqlerr.New(sqlerr.FeatureNotSupported, "CSV quote character must not appear in the %s specification", option)
	}
	return nil
}

// forced says, for each of the columns of the COPY, whether a FORCE option lists it. exists tells of the table's other columns.
func (o *options) forced(optionName string, columns []string, exists func(ast.Ident) bool) ([]bool, error) {
	option := o.given[optionName]
	listed := slices.Repeat([]bool{option != nil && option.All}, len(columns))
	if option == nil {
		return listed, nil
	}
	for _, name := range option.Columns {
		switch i := slices.IndexFunc(columns, name.Means); {
		case i < 0 && exists(name):
			return nil, sqlerr.At(name.Offset(), sqlerr.InvalidColumnReference, "%s column %q not referenced by COPY", strings.ToUpper(optionName), name.Name)
		case i < 0:
			return nil, sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q does not exist", name.Name)
		case listed[i]:
			return nil, sqlerr.At(name.Offset(), sqlerr.DuplicateColumn, "column %q specified more than once", name.Name)
		default:
			listed[i] = true
		}
	}
	return listed, nil
}
