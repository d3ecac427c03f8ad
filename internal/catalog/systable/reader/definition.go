package reader

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// Speller writes the definitions of indexes and constraints.
type Speller struct {
	reader *Reader
	// asWritten keeps expressions as the user wrote them, in place of a Style.
	asWritten bool
	style     Style
}

// AsWritten returns the Speller that keeps expressions as the user wrote them.
func (r *Reader) AsWritten() Speller { return Speller{reader: r, asWritten: true} }

// InStyle returns a Speller that writes what PostgreSQL does.
func (r *Reader) InStyle(style Style) Speller { return Speller{reader: r, style: style} }

func (s Speller) quote(name string) string {
	if s.asWritten {
		return ast.QuoteIdent(name)
	}
	return render.QuotePostgres(name)
}

func (s Speller) name(o catalog.Object) string {
	if s.asWritten {
		return render.Name(s.reader.Schema, s.reader.Path, o)
	}
	return render.PostgresName(s.reader.Schema, s.reader.Path, o)
}

func (s Speller) columns(t *catalog.Table, ids []catalog.ColumnID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = s.quote(t.Column(id).Name)
	}
	return "(" + strings.Join(names, ", ") + ")"
}

// Expression spells stored SQL.
func (s Speller) Expression(stored Stored) string {
	if s.asWritten || stored.Source == nil {
		return s.reader.SQL(stored.Source)
	}
	return s.reader.Host.Deparse(stored, s.style)
}

// Computed spells the expression of a generated or hidden column, or gives "" for the column 0.
func (s Speller) Computed(t *catalog.Table, id catalog.ColumnID) string {
	if id == 0 {
		return ""
	}
	return s.Expression(Stored{t.Column(id).Generated, t, t.Column(id)})
}

// IndexKey spells a column of an index, without its order.
func (s Speller) IndexKey(t *catalog.Table, id catalog.ColumnID) string {
	if c := t.Column(id); !c.Hidden {
		return s.quote(c.Name)
	}
	text := s.Computed(t, id)
	if e, _ := parser.ParseExpr(text); !s.asWritten && text[0] != '(' {
		if call, ok := e.(*ast.FuncCall); ok && call.Offset() == 0 {
			return text
		}
	}
	return "(" + text + ")"
}

// Index spells the CREATE INDEX statement of an index.
func (s Speller) Index(t *catalog.Table, index *catalog.Index) string {
	keys := make([]string, len(index.Keys))
	for i, key := range index.Keys {
		keys[i] = s.IndexKey(t, key.Column) + Either(key.Descending, " DESC", "")
		if key.NullsFirst != key.Descending {
			keys[i] += Either(key.NullsFirst, " NULLS FIRST", " NULLS LAST")
		}
	}
	table := s.quote(s.reader.SchemaName(t.Parent)) + "." + s.quote(t.Name)
	if s.style == Pretty {
		table = s.name(t)
	}
	text := Either(index.Unique, "CREATE UNIQUE INDEX ", "CREATE INDEX ") + s.quote(index.Name) + " ON " + table +
		" USING btree (" + strings.Join(keys, ", ") + ")" + s.included(t, index) + Either(index.NullsNotDistinct, " NULLS NOT DISTINCT", "")
	if len(index.Options) > 0 && !s.asWritten {
		options := make([]string, len(index.Options))
		for i, option := range index.Options {
			name, setting, _ := strings.Cut(option, "=")
			options[i] = name + "=" + ast.QuoteString(setting)
		}
		text += " WITH (" + strings.Join(options, ", ") + ")"
	}
	if predicate := s.Computed(t, index.Predicate); predicate != "" {
		text += " WHERE " + Either(s.asWritten, "("+predicate+")", predicate)
	}
	return text
}

func (s Speller) included(t *catalog.Table, index *catalog.Index) string {
	return Either(len(index.Include) > 0, " INCLUDE "+s.columns(t, index.Include), "")
}

// Constraint spells what follows ADD CONSTRAINT and a name. holder is a table or a domain.
func (s Speller) Constraint(holder catalog.Object, c Constraint) string {
	text, notValid := c.Kind+" ", false
	switch t, _ := holder.(*catalog.Table); {
	case c.Check != nil:
		text, notValid = text+"("+s.Expression(Stored{Source: &c.Check.Condition, Holder: holder})+")", c.Check.NotValid
	case c.Index != nil:
		text += Either(c.Index.NullsNotDistinct, "NULLS NOT DISTINCT ", "") + s.columns(t, c.Columns) + Either(s.asWritten, "", s.included(t, c.Index))
	default:
		key, parent := c.Foreign, s.reader.Schema.Table(c.Foreign.Parent)
		notValid = key.NotValid
		text += s.columns(t, c.Columns) + " REFERENCES " + s.name(parent) + s.columns(parent, key.ParentColumns) +
			Either(key.MatchFull, " MATCH FULL", "") +
			Either(key.OnUpdate != catalog.NoAction, " ON UPDATE "+ActionNames[key.OnUpdate], "") +
			Either(key.OnDelete != catalog.NoAction, " ON DELETE "+ActionNames[key.OnDelete], "")
	}
	return text + timingClauses[c.Timing] + Either(notValid && !s.asWritten, " NOT VALID", "")
}

var timingClauses = [...]string{catalog.InitiallyImmediate: " DEFERRABLE", catalog.InitiallyDeferred: " DEFERRABLE INITIALLY DEFERRED"}

// InDialect returns the Speller of the tables that keep expressions as they were written, unless AsPostgres holds.
func (r *Reader) InDialect() Speller { return Speller{reader: r, asWritten: !r.AsPostgres()} }

// Expression spells stored SQL by InDialect, or gives "" if it has no Source.
func (r *Reader) Expression(stored Stored) string { return r.InDialect().Expression(stored) }
