package reader

import (
	"time"

	"github.com/solidgo/solidgo/internal/value"
)

// PreparedStatement is a named statement of the connection.
type PreparedStatement struct {
	Name, Text string
	Prepared   time.Time
	Parameters []value.Type
	FromSQL    bool // PREPARE made it, and not the protocol
}

// Cursor is an open cursor of the connection.
type Cursor struct {
	Name, Text                   string
	Holdable, Binary, Scrollable bool
	Created                      time.Time
}
