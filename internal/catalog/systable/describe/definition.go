package describe

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// definition spells what there is to an object besides its columns. Only an owner is shown a query or a body.
func definition(deparser ddltext.Deparser, rights catalog.Rights, o catalog.Object) (lines []string, err error) {
	owns := rights.Owns(o)
	switch o := o.(type) {
	case *catalog.Table:
		if lines = tableParts(deparser, rights, o); o.Query != nil && owns {
			lines = append(lines, deparser.CreateView(o))
		}
	case *catalog.View:
		if owns {
			lines = append(lines, deparser.CreateView(o))
		}
	case *catalog.Routine:
		text := deparser.Subject(o)
		if owns {
			text, err = deparser.CreateRoutine(o)
		}
		lines = append(lines, text)
	case *catalog.Type:
		lines = append(lines, deparser.CreateType(o))
		if o.Default != nil && o.Type.User.Class == value.DomainClass {
			lines = append(lines, "    DEFAULT "+deparser.Source(o.Default))
		}
		for _, check := range o.Checks {
			lines = append(lines, "    "+deparser.Check(check))
		}
	case *catalog.Sequence:
		lines = append(lines, deparser.CreateSequence(o))
	case *catalog.Event:
		lines = append(lines, deparser.CreateEvent(o))
	case *catalog.Assertion:
		lines = append(lines, deparser.CreateAssertion(o))
	}
	return lines, err
}

func tableParts(deparser ddltext.Deparser, rights catalog.Rights, t *catalog.Table) (lines []string) {
	last := ""
	add := func(heading, text string) {
		if heading != last {
			lines, last = append(lines, heading+":"), heading
		}
		lines = append(lines, "    "+text)
	}
	for _, index := range t.Indexes {
		if !ddltext.IsInternal(t, index) {
			add("Indexes", strings.TrimPrefix(deparser.Index(t, index), "CREATE "))
		}
	}
	for _, check := range t.Checks {
		add("Checks", deparser.Check(check))
	}
	for _, key := range t.ForeignKeys {
		add("Foreign keys", deparser.ForeignKey(t, key))
	}
	for _, reference := range deparser.Schema.ReferencesTo(t.ID) {
		if rights.SeesColumn(reference.Child, 0) {
			add("Referenced by", deparser.Subject(reference.Child)+" "+deparser.ForeignKey(reference.Child, reference.Key))
		}
	}
	for _, trigger := range deparser.Schema.TriggersOn(t.ID) {
		add("Triggers", triggerSummary(trigger))
	}
	return lines
}

func triggerSummary(t *catalog.Trigger) string {
	var events []string
	for i, fires := range []bool{t.OnInsert, t.OnUpdate, t.OnDelete} {
		if fires {
			events = append(events, []string{"INSERT", "UPDATE", "DELETE"}[i])
		}
	}
	timing := " AFTER "
	if t.Before {
		timing = " BEFORE "
	}
	text := ast.QuoteIdent(t.Name) + timing + strings.Join(events, " OR ")
	if t.Disabled {
		text += " (disabled)"
	}
	return text
}
