package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// A referentialAction is a pending ON DELETE or ON UPDATE action, for the children of one key that a parent gave up.
type referentialAction struct {
	reference     *foreignKey
	action        catalog.Action
	before, after []value.Value // after is nil if the parent was deleted
	end           int           // of its children, in the list of its round
}

// parentWritten notes the checks and actions that are due for a parent that was updated or deleted.
func (s *Statement) parentWritten(fk *foreignKey, before, after []byte) {
	defer clear(fk.before)
	fk.parent.decoder.Borrow(before, fk.before)
	if countNulls(fk.before) > 0 || after != nil && fk.parent.has(after, fk.before) {
		return
	}
	o := referentialAction{reference: fk, action: fk.key.OnDelete, before: append([]value.Value(nil), fk.before...)}
	if after != nil {
		o.action, o.after = fk.key.OnUpdate, make([]value.Value, len(o.before))
		fk.parent.decoder.Decode(after, o.after, nil)
	}
	if o.action == catalog.NoAction || o.action == catalog.SetDefault {
		// The default may be the very key that has gone.
		s.keyChecks = append(s.keyChecks, keyCheck{reference: fk, key: o.before, ofParent: true})
	}
	if o.action != catalog.NoAction {
		s.actions = append(s.actions, o)
	}
}

// cascade carries out referential actions in rounds, each for the parents that the last
// one changed. A round finds all its children before it changes any, so that when keys
// trade places, as in SET id = id + 1, each child follows its own parent.
func (s *Statement) cascade() {
	var round []referentialAction
	var children []table.RowID
	for len(s.actions) > 0 {
		round, s.actions, children = s.actions, round[:0], children[:0]
		for i := range round {
			s.Tick()
			o := &round[i]
			if o.action == catalog.Restrict {
				if s.isReferenced(o.reference, o.before) {
					eval.Raise(keyCheck{reference: o.reference, key: o.before, ofParent: true}.violation(s.detailFormatter()))
				}
			} else if key, ok := o.reference.child.adopt(o.before); ok {
				children = s.children(o.reference, key, 0, children)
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

func (s *Statement) act(o *referentialAction, children []table.RowID) {
	fk := o.reference
	w := s.Writer(fk.child.table)
	deletes := o.action == catalog.Cascade && o.after == nil
	var action *operation
	if deletes {
		action = &w.Deleter().operation
	} else {
		if fk.updater == nil {
			fk.updater = w.Updater(fk.child.positions, false)
		}
		action = &fk.updater.operation
	}
	action.Open()
	key, _ := fk.child.adopt(o.before)
	passedOn := o.after != nil && s.holdParent(fk, o.before)
	for _, id := range children {
		s.Tick()
		row := w.lock(s.env.Snapshot, id, action.lockMode())
		switch {
		case row.Data == nil || !fk.child.has(row.Data, key):
		case deletes:
			w.Deleter().Delete(row.Row)
		case !passedOn || row.Status != table.SelfChanged || s.hadKey(w, id, fk, key):
			o.assign(w)
			fk.updater.Update(row.Row)
		}
	}
}

// hadKey reports whether a child had a key when the statement began. If the statement
// gave it the key, and gave that to another parent too, it belongs to that one.
func (s *Statement) hadKey(w *Writer, id table.RowID, fk *foreignKey, key []value.Value) bool {
	var cursor table.RowCursor
	row, found, err := cursor.Fetch(s.env.Snapshot, w.stored, id, table.Access{})
	eval.Check(err)
	return found && fk.child.has(row.Data, key)
}

// assign puts a child's new key in the writer's row.
func (o *referentialAction) assign(w *Writer) {
	fk := o.reference
	for i, position := range fk.child.positions {
		var v value.Value
		switch o.action {
		case catalog.SetDefault:
			v = w.defaults[position].Eval()
		case catalog.Cascade:
			v = assigned(o.after[i], fk.parent.typeOf(i).Base(), fk.child.typeOf(i).Base())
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
