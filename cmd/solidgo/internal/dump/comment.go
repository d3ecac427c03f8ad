package dump

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (d *dumper) writeComments() {
	comment := func(text string, subject ...string) {
		if text != "" {
			d.write("COMMENT ON ", strings.Join(subject, ""), " IS ", ast.QuoteString(text))
		}
	}
	for _, o := range d.objects {
		comment(o.Head().Comment, d.Subject(o))
		for _, c := range ddltext.Columns(o) {
			comment(c.Comment, "COLUMN ", d.Name(o), ".", ast.QuoteIdent(c.Name))
		}
		t, isTable := o.(*catalog.Table)
		if !isTable {
			continue
		}
		for _, index := range declaredIndexes(t) {
			comment(index.Comment, "INDEX ", d.NameIn(t.Parent, index.Name))
		}
		for _, check := range byName(t.Checks) {
			comment(check.Comment, "CONSTRAINT ", ast.QuoteIdent(check.Name), " ON ", d.Name(t))
		}
		for _, key := range t.ForeignKeys {
			comment(key.Comment, "CONSTRAINT ", ast.QuoteIdent(key.Name), " ON ", d.Name(t))
		}
	}
}
