package ast

// FuncCall calls a scalar, aggregate or window function. COALESCE, NULLIF,
// GREATEST, LEAST and GROUPING are calls too. {fn ...} and a pg_catalog prefix
// are dropped, and special syntax becomes a plain call:
//
//	EXTRACT(YEAR FROM x)                 extract('year', x)
//	POSITION(a IN b)                     position(b, a)
//	SUBSTRING(x FROM a FOR n)            substring(x, a, n)
//	OVERLAY(x PLACING y FROM a FOR n)    overlay(x, y, a, n)
//	TRIM(BOTH c FROM x)                  btrim(x, c), and likewise ltrim and rtrim
//	x AT TIME ZONE z                     timezone(z, x)
//	(a, b) OVERLAPS (c, d)               overlaps(a, b, c, d)
//	TIMESTAMPADD(SQL_TSI_DAY, n, x)      timestampadd('sql_tsi_day', n, x), and likewise timestampdiff
//	CURRENT_DATE, CURRENT_TIMESTAMP(3)   current_date(), current_timestamp(3)
//
// The other words that need no parentheses are CURRENT_TIME, LOCALTIME,
// LOCALTIMESTAMP, CURRENT_USER, CURRENT_ROLE, SESSION_USER, USER,
// CURRENT_CATALOG and CURRENT_SCHEMA.
type FuncCall struct {
	Pos
	Name        Name
	System      bool // it asks for the built-in function: Name followed pg_catalog, which is dropped
	Args        []Expr
	ArgNames    []Ident // nil, or one per argument, zero unless written name => value
	Star        bool    // f(*)
	Distinct    bool
	OrderBy     []OrderItem // inside the parentheses
	WithinGroup []OrderItem
	Filter      Expr
	Over        *WindowSpec
}

// WindowSpec is the window of an OVER or WINDOW clause.
type WindowSpec struct {
	Pos
	Base        Ident // the named window that it uses or extends
	Bare        bool  // OVER Base, without parentheses
	PartitionBy []Expr
	OrderBy     []OrderItem
	Frame       *Frame
}

// FrameUnit is what the offsets of a Frame count.
type FrameUnit uint8

// The units of a frame.
const (
	FrameRange FrameUnit = iota
	FrameRows
	FrameGroups
)

// FrameExclusion is the EXCLUDE clause of a Frame.
type FrameExclusion uint8

// The exclusions of a frame.
const (
	ExcludeNoOthers FrameExclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// Frame is a window frame. End is the current row if only a start was given.
// The parser has checked that the kinds of the two bounds fit together.
type Frame struct {
	Pos
	Unit       FrameUnit
	Start, End FrameBound
	Exclude    FrameExclusion
}

// BoundKind is the kind of a FrameBound, in order from the first row to the last.
type BoundKind uint8

// The kinds of frame bound.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// FrameBound is one end of a Frame.
type FrameBound struct {
	Kind   BoundKind
	Offset Expr // for Preceding and Following
}
