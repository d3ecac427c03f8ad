package notify

import (
	"slices"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxQueuedBytes is the backlog from which a listener loses notifications. Below it, it gets all of a transaction's.
const maxQueuedBytes = 16 << 20

// Listener is a set of channels with the notifications that have come on them. Any goroutine may use it.
type Listener struct {
	hub *Hub
	// wake is called, with the hub's lock, when there comes to be something to take. A listener without one is given nothing.
	wake    func()
	pending atomic.Bool

	channels []channel // in the order of their LISTEN
	queue    []*Notification
	bytes    int
	taking   *batch // the last that found room
	lost     bool
}

// Pending reports, cheaply, whether Take has anything to give.
func (l *Listener) Pending() bool { return l.pending.Load() }

// Take empties the queue. The error says that notifications which came after these have been lost.
func (l *Listener) Take() (taken []*Notification, err error) {
	l.hub.mu.Lock()
	defer l.hub.mu.Unlock()
	if l.lost {
		err = sqlerr.New(sqlerr.ProgramLimitExceeded, "notifications were lost: more than %d MB of them were waiting for this listener", maxQueuedBytes>>20)
	}
	taken, l.queue, l.bytes, l.lost = l.queue, nil, 0, false
	l.pending.Store(false)
	return taken, err
}

// Close stops listening on every channel.
func (l *Listener) Close() { l.unlisten(func(channel) bool { return true }) }

// offer is called with the hub's lock.
func (l *Listener) offer(b *batch, n *Notification) {
	if l.wake == nil {
		return
	}
	if l.lost = l.lost || l.taking != b && l.bytes >= maxQueuedBytes; !l.lost {
		l.taking, l.queue, l.bytes = b, append(l.queue, n), l.bytes+n.weight()
	}
	if !l.pending.Swap(true) {
		l.wake()
	}
}

func (l *Listener) listen(c channel) {
	h := l.hub
	h.mu.Lock()
	defer h.mu.Unlock()
	if _, already := h.listeners[c][l]; already {
		return
	}
	if h.listeners == nil {
		h.listeners = make(map[channel]map[*Listener]struct{})
	}
	if h.listeners[c] == nil {
		h.listeners[c] = make(map[*Listener]struct{})
	}
	h.listeners[c][l], l.channels = struct{}{}, append(l.channels, c)
}

// unlisten leaves some channels, and drops what is waiting from them.
func (l *Listener) unlisten(leaves func(channel) bool) {
	h := l.hub
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, c := range l.channels {
		if leaves(c) {
			if delete(h.listeners[c], l); len(h.listeners[c]) == 0 {
				delete(h.listeners, c)
			}
		}
	}
	l.channels = slices.DeleteFunc(l.channels, leaves)
	l.queue, l.bytes = slices.DeleteFunc(l.queue, func(n *Notification) bool { return leaves(n.channel()) }), 0
	for _, n := range l.queue {
		l.bytes += n.weight()
	}
	l.lost = l.lost && len(l.channels) > 0
}

func (l *Listener) names() (names []string) {
	l.hub.mu.Lock()
	defer l.hub.mu.Unlock()
	for _, c := range l.channels {
		names = append(names, c.name)
	}
	return names
}
