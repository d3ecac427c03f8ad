package lock

import "slices"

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
		victim := o
		for _, member := range cycle {
			if member.Priority < victim.Priority || member.Priority == victim.Priority && member.Cost < victim.Cost {
				victim = member
			}
		}
		m.stats.Deadlocks++
		m.abandon(victim, deadlocked)
	}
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
