package ddl

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxListedCascades bounds the objects that one notice names.
const maxListedCascades = 100

// noteCascade takes the descriptions of objects that go only because of CASCADE.
func (p *dropper) noteCascade(described ...string) {
	if !p.Control.Notices.Wants(notice.Ordinary) {
		return
	}
	for _, text := range described {
		if strings.HasPrefix(text, "constraint ") {
			text = strings.Replace(text, `" of table "`, `" on table "`, 1)
		}
		p.cascaded = append(p.cascaded, "drop cascades to "+strings.ReplaceAll(text, `"`, ""))
	}
}

// reportCascade raises one notice for all that has been noted, unless the drop has failed. It returns err.
func (p *dropper) reportCascade(err error) error {
	count := len(p.cascaded)
	if err != nil || count == 0 {
		return err
	}
	n := notice.Notice{Code: sqlerr.Success, Message: p.cascaded[0]}
	if count > 1 {
		n.Message, n.Detail = fmt.Sprintf("drop cascades to %d other objects", count), strings.Join(p.cascaded[:min(count, maxListedCascades)], "\n")
	}
	if count > maxListedCascades {
		n.Detail += fmt.Sprintf("\nand %d other objects", count-maxListedCascades)
	}
	p.Control.Notices.Send(notice.Ordinary, n)
	return nil
}
