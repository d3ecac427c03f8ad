// Package notify carries out LISTEN, UNLISTEN and NOTIFY.
//
// A transaction's notifications take their place in the Hub's line just before it commits, while it still has its
// locks, and are handed out in the order of that line once it has. Commits therefore never wait for one
// another here, nor for a listener, each of which has a bounded queue of its own.
//
// Hub.mu guards the hub and all its listeners. It is taken last, and never held during a wait.
package notify

import (
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
)

// Notification is one NOTIFY. Listeners share it.
type Notification struct {
	Channel, Payload string
	Sender           uint64 // the connection

	catalog catalog.ID
}

// channel is a name in a catalog, which clients know as a database.
type channel struct {
	catalog catalog.ID
	name    string
}

func (n *Notification) channel() channel { return channel{n.catalog, n.Channel} }

// weight is about the memory that it takes, in bytes.
func (n *Notification) weight() int { return 64 + len(n.Channel) + len(n.Payload) }

// Hub connects the senders and the listeners of one database. The zero Hub is ready.
type Hub struct {
	mu        sync.Mutex
	listeners map[channel]map[*Listener]struct{}
	line      []*batch
}

// batch is the notifications of one transaction.
type batch struct {
	notifications []*Notification
	settled       bool
}

// reserve gives a transaction that is about to commit its place in the line.
func (h *Hub) reserve() *batch {
	h.mu.Lock()
	defer h.mu.Unlock()
	b := new(batch)
	h.line = append(h.line, b)
	return b
}

// settle fills a place, with nothing if its transaction has failed, and hands out all that no earlier place holds up.
func (h *Hub) settle(b *batch, committed []*Notification) {
	h.mu.Lock()
	defer h.mu.Unlock()
	b.notifications, b.settled = committed, true
	for len(h.line) > 0 && h.line[0].settled {
		h.handOut(h.line[0])
		h.line[0], h.line = nil, h.line[1:]
	}
}

func (h *Hub) handOut(b *batch) {
	for _, n := range b.notifications {
		for l := range h.listeners[n.channel()] {
			l.offer(b, n)
		}
	}
	b.notifications = nil
}

// Usage returns how full the fullest queue is, from 0 to 1.
func (h *Hub) Usage() float64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	most := 0
	for _, listeners := range h.listeners {
		for l := range listeners {
			most = max(most, l.bytes)
		}
	}
	return min(1, float64(most)/maxQueuedBytes)
}
