package exec

import (
	"sort"

	"math"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// span is the rows [start, end) of a partition.
type span struct{ start, end int }

// frameSpans are the rows of a frame, in order. Only an exclusion fills the second and third.
type frameSpans [3]span

// windowFrame finds the frame of each row of a partition.
type windowFrame struct {
	window     *window
	unit       ast.FrameUnit
	exclude    ast.FrameExclusion
	start, end frameBound
}

type frameBound struct {
	kind     ast.BoundKind
	offset   eval.Expr
	distance int64 // the offset, of rows and groups
	edge     eval.Expr
	edgeAt   int // in a row; 0 if there is no edge
}

func (c *Compiler) windowFrame(w *window, frame *plan.Frame, width *int) windowFrame {
	bound := func(b plan.FrameBound) frameBound {
		compiled := frameBound{kind: b.Kind, offset: c.optional(b.Offset)}
		if b.Edge != nil {
			compiled.edge, compiled.edgeAt = c.Expr(b.Edge), *width
			*width++
		}
		return compiled
	}
	return windowFrame{w, frame.Unit, frame.Exclude, bound(frame.Start), bound(frame.End)}
}

func (f *windowFrame) open() {
	f.start.open("starting")
	f.end.open("ending")
}

func (b *frameBound) open(which string) {
	if b.kind != ast.Preceding && b.kind != ast.Following {
		return
	}
	offset, zero := b.offset.Eval(), value.NewInt(0)
	switch offset.Kind() {
	case value.Null:
		eval.Raise(sqlerr.New(sqlerr.NullValueNotAllowed, "frame %s offset must not be null", which))
	case value.Interval:
		zero = value.NewInterval(value.Span{})
	}
	if offset.Kind() == value.Double && math.IsNaN(offset.Float()) {
		eval.Raise(sqlerr.New(sqlerr.InvalidFrameOffset, "frame %s offset must not be NaN", which))
	}
	if value.Compare(offset, zero) < 0 {
		eval.Raise(sqlerr.New(sqlerr.InvalidFrameOffset, "frame %s offset must not be negative", which))
	}
	b.distance = offset.Int()
}

func (f *windowFrame) load(row []value.Value) {
	f.start.load(row)
	f.end.load(row)
}

// load computes the edge. One beyond the range of its type is kept as NULL, and lies past every value.
func (b *frameBound) load(row []value.Value) {
	if b.edgeAt == 0 {
		return
	}
	var err error
	if row[b.edgeAt], err = b.tryEdge(); !sqlerr.Is(err, sqlerr.NumericOutOfRange) && !sqlerr.Is(err, sqlerr.DatetimeOverflow) {
		eval.Check(err)
	}
}

func (b *frameBound) tryEdge() (edge value.Value, err error) {
	defer eval.Catch(&err)
	return b.edge.Eval(), nil
}

func (f *windowFrame) spans(row int) frameSpans {
	start := f.locate(&f.start, row, false)
	end := max(f.locate(&f.end, row, true), start)
	within := func(i int) int { return min(max(i, start), end) }
	first, last, _ := f.window.Peers(row)
	switch f.exclude {
	case ast.ExcludeCurrentRow:
		return frameSpans{{start, within(row)}, {within(row + 1), end}}
	case ast.ExcludeGroup:
		return frameSpans{{start, within(first)}, {within(last), end}}
	case ast.ExcludeTies:
		return frameSpans{{start, within(first)}, {within(row), within(row + 1)}, {within(last), end}}
	}
	return frameSpans{{start, end}}
}

// locate returns the first row of the frame or, with past, the row after its last.
func (f *windowFrame) locate(b *frameBound, row int, past bool) int {
	w, shift := f.window, 0
	switch b.kind {
	case ast.UnboundedPreceding:
		return 0
	case ast.UnboundedFollowing:
		return w.Len()
	case ast.Preceding, ast.Following:
		if f.unit == ast.FrameRange {
			if !w.rows.row(row)[w.orderAt].IsNull() {
				return f.locateEdge(b, row, past)
			}
		} else if shift = int(min(b.distance, int64(w.Len()))); b.kind == ast.Preceding {
			shift = -shift
		}
	}
	if past {
		shift++
	}
	if f.unit == ast.FrameRows {
		return min(max(row+shift, 0), w.Len())
	}
	return w.starts[min(max(w.groupOf[row]+shift, 0), len(w.starts)-1)]
}

// locateEdge is locate for a range offset from a row whose key is not NULL.
func (f *windowFrame) locateEdge(b *frameBound, row int, past bool) int {
	w := f.window
	order, edge := w.keys.orders[len(w.keys.orders)-1], w.rows.row(row)[b.edgeAt]
	if edge.Kind() == value.Double && math.IsNaN(edge.Float()) {
		// An infinite step from one infinity reaches the other.
		edge = value.NewFloat(-w.rows.row(row)[w.orderAt].Float())
	}
	group := sort.Search(len(w.starts)-1, func(group int) bool {
		key := w.rows.row(w.starts[group])[w.orderAt]
		switch {
		case key.IsNull():
			return order&value.NullsFirst == 0
		case edge.IsNull():
			return b.kind == ast.Preceding
		}
		side := value.Compare(key, edge)
		if order&value.Descending != 0 {
			side = -side
		}
		return side > 0 || side == 0 && !past
	})
	return w.starts[group]
}
