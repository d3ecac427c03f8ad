package lock

import (
	"cmp"
	"slices"
)

// Phase says how an owner takes part in a deadlock.
type Phase uint8

const (
	Running Phase = iota
	// Restartable is an owner whose locks all belong to its running statement. If each owner in a
	// cycle is Restartable or Committing, no program chose the order of their locks. A Restartable
	// one is then the victim, and is told to undo its statement and run it again.
	Restartable
	// Committing is an owner that is making the checks which it deferred to its commit.
	Committing
)

// MustRestart reports whether o's last wait made it the victim of a deadlock that a restart resolves.
func (o *Owner) MustRestart() bool { return o.lastWait == restarted }

// breakDeadlocks ends every cycle through o, which has just begun to wait.
func (m *Manager) breakDeadlocks(o *Owner) {
	for o.wait.active {
		m.search++
		cycle := m.pathTo(o, o)
		if cycle == nil {
			return
		}
		// A waiter held back only by the order of its queue can go first, and nobody fails.
		i := slices.IndexFunc(cycle, func(member *Owner) bool {
			e := member.wait.entry
			return e != nil && !e.blocks(member, member.wait.mode)
		})
		if i >= 0 {
			cycle[i].wait.entry.admit(cycle[i])
			continue
		}
		isIn := func(phase Phase) func(*Owner) bool {
			return func(member *Owner) bool { return member.Phase == phase }
		}
		if !slices.ContainsFunc(cycle, isIn(Running)) && slices.ContainsFunc(cycle, isIn(Restartable)) {
			m.abandon(victimOf(slices.DeleteFunc(cycle, isIn(Committing)), o), restarted)
			continue
		}
		m.stats.Deadlocks++
		m.abandon(victimOf(cycle, o), deadlocked)
	}
}

// victimOf returns the owner with the lowest priority and cost. A tie goes against the one that came to wait last.
func victimOf(owners []*Owner, last *Owner) *Owner {
	victim := owners[0]
	for _, o := range owners {
		if order := cmp.Or(cmp.Compare(o.Priority, victim.Priority), cmp.Compare(o.Cost, victim.Cost)); order < 0 || order == 0 && o == last {
			victim = o
		}
	}
	return victim
}

// pathTo returns the waiters on a path of waits from one owner to goal, or nil.
// Holders are tried before the queue, so that the path leaves out bystanders.
func (m *Manager) pathTo(goal, from *Owner) []*Owner {
	w := &from.wait
	if !w.active || from.visited == m.search {
		return nil
	}
	from.visited = m.search
	if w.entry == nil {
		return m.pathThrough(goal, from, w.target)
	}
	for i := range w.entry.holders {
		if h := &w.entry.holders[i]; h.owner != from && h.modes&conflicts[w.mode] != 0 {
			if path := m.pathThrough(goal, from, h.owner); path != nil {
				return path
			}
		}
	}
	if w.upgrade {
		return nil
	}
	for i := slices.Index(w.entry.queue, from) - 1; i >= 0; i-- {
		ahead := w.entry.queue[i]
		if conflicts[w.mode]&(1<<ahead.wait.mode) == 0 {
			continue
		}
		if path := m.pathThrough(goal, from, ahead); path != nil {
			return path
		}
		if ahead.wait.mode == Exclusive && !ahead.wait.upgrade {
			break // it waits for all before it
		}
	}
	return nil
}

func (m *Manager) pathThrough(goal, from, next *Owner) []*Owner {
	if next == goal {
		return []*Owner{from}
	}
	if path := m.pathTo(goal, next); path != nil {
		return append(path, from)
	}
	return nil
}
