package session

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// CatalogReader returns a reader of the statement's catalog.
func (h *FunctionHost) CatalogReader(author catalog.ID) *reader.Reader {
	return h.Env.Host.CatalogReader(author)
}
