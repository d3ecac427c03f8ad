package ast

import "math"

// DeclareCursor is DECLARE name CURSOR FOR query.
type DeclareCursor struct {
	Pos
	Name             Ident
	Binary           bool
	Insensitive      bool
	Scroll, NoScroll bool
	Hold             bool
	Query            *Query
	Text             string // of the whole statement
}

// Direction says what the Count of a Fetch means.
type Direction uint8

// The directions.
const (
	Onward   Direction = iota // so many rows, backward if negative
	Absolute                  // the row of that number, from the end if negative
	Relative                  // the row so far from the current one
)

// AllRows is the Count of FORWARD ALL. Its negative is that of BACKWARD ALL.
const AllRows = math.MaxInt64

// Fetch is FETCH or MOVE. NEXT, PRIOR, FIRST and LAST become a Direction and a Count of 1 or -1.
type Fetch struct {
	Pos
	Move      bool
	Direction Direction
	Count     int64
	Cursor    Ident
}

// Close is CLOSE.
type Close struct {
	Pos
	Cursor Ident // zero for ALL
}

func (*DeclareCursor) statement() {}
func (*Fetch) statement()         {}
func (*Close) statement()         {}
