package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// An orphaning is a parent's key that has gone, with the action that its children await.
type orphaning struct {
	link          *link
	action        catalog.Action
	before, after []value.Value // after is nil if the parent was deleted
	end           int           // of its children, in the list of its round
}

// orphan follows up a parent that was updated or deleted.
func (s *Statement) orphan(l *link, before, after []byte) {
	defer clear(l.before)
	l.parent.decoder.Borrow(before, l.before)
	if countNulls(l.before) > 0 || after != nil && l.parent.has(after, l.before) {
		return
	}
	o := orphaning{link: l, action: l.key.OnDelete, before: append([]value.Value(nil), l.before...)}
	if after != nil {
		o.action, o.after = l.key.OnUpdate, make([]value.Value, len(o.before))
		l.parent.decoder.Decode(after, o.after, nil)
	}
	if o.action == catalog.NoAction || o.action == catalog.SetDefault {
		// The default may be the very key that has gone.
		s.doubts = append(s.doubts, doubt{l, o.before, true})
	}
	if o.action != catalog.NoAction {
		s.orphaned = append(s.orphaned, o)
	}
}

// cascade carries out referential actions in rounds, each for the parents that the last
// one changed. A round finds all its children before it changes any, so that when keys
// trade places, as in SET id = id + 1, each child follows its own parent.
func (s *Statement) cascade() {
	var round []orphaning
	var children []table.RowID
	for len(s.orphaned) > 0 {
		round, s.orphaned, children = s.orphaned, round[:0], children[:0]
		for i := range round {
			s.Tick()
			o := &round[i]
			if o.action == catalog.Restrict {
				if s.isReferenced(o.link, o.before) {
					eval.Raise(doubt{o.link, o.before, true}.violation(s.viewer()))
				}
			} else if key, ok := o.link.child.adopt(o.before); ok {
				children = s.children(o.link, key, 0, children)
			}
			o.end = len(children)
		}
		start := 0
		for i := range round {
			if o := &round[i]; o.end > start {
				s.act(o, children[start:o.end])
				start = o.end
			}
		}
	}
}

func (s *Statement) act(o *orphaning, children []table.RowID) {
	l := o.link
	w := s.Writer(l.child.table)
	deletes := o.action == catalog.Cascade && o.after == nil
	var action *operation
	if deletes {
		action = &w.Deleter().operation
	} else {
		if l.updater == nil {
			l.updater = w.Updater(l.child.positions, false)
		}
		action = &l.updater.operation
	}
	action.Open()
	key, _ := l.child.adopt(o.before)
	passedOn := o.after != nil && s.holdParent(l, o.before)
	for _, id := range children {
		s.Tick()
		row := w.lock(s.env.Snapshot, id, action.lockMode())
		switch {
		case row.Data == nil || !l.child.has(row.Data, key):
		case deletes:
			w.Deleter().Delete(row.Row)
		case !passedOn || row.Status != table.SelfChanged || s.hadKey(w, id, l, key):
			o.assign(w)
			l.updater.Update(row.Row)
		}
	}
}

// hadKey reports whether a child had a key when the statement began. If the statement
// gave it the key, and gave that to another parent too, it belongs to that one.
func (s *Statement) hadKey(w *Writer, id table.RowID, l *link, key []value.Value) bool {
	var cursor table.RowCursor
	row, found, err := cursor.Fetch(s.env.Snapshot, w.stored, id, table.Access{})
	eval.Check(err)
	return found && l.child.has(row.Data, key)
}

// assign puts a child's new key in the writer's row.
func (o *orphaning) assign(w *Writer) {
	l := o.link
	for i, position := range l.child.positions {
		var v value.Value
		switch o.action {
		case catalog.SetDefault:
			v = w.defaults[position].Eval()
		case catalog.Cascade:
			v = assigned(o.after[i], l.parent.typeOf(i).Base(), l.child.typeOf(i).Base())
		}
		w.row[position] = v
	}
}

func assigned(v value.Value, from, to value.Type) value.Value {
	cast, ok := value.FindCast(from, to, value.Assignment)
	if !ok {
		cast, _ = value.FindCast(from, to, value.Explicit)
	}
	if cast == nil {
		return v
	}
	v, err := cast(v, nil)
	eval.Check(err)
	return v
}
