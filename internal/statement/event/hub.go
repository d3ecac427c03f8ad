package event

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// The bounds of one queue. It always has room for one post.
const (
	DefaultQueueLength = 10000
	maxQueueBytes      = 64 << 20
)

// Post is one occurrence of an event. Queues share its Values.
type Post struct {
	Event      *catalog.Event
	Values     []value.Value
	Connection uint64
	Time       time.Time
}

func (p Post) size() (bytes int) {
	for _, v := range p.Values {
		bytes += v.Size()
	}
	return bytes
}

// Hub delivers posts to the event queues of one database. The zero value is ready.
type Hub struct {
	// QueueLength bounds the posts in one queue; 0 is DefaultQueueLength.
	QueueLength atomic.Int64
	// Posted counts the posts of users' events, and Lost those that a full queue dropped.
	Posted, Lost atomic.Uint64

	registrations atomic.Int64

	mu     sync.Mutex // also guards every Queue
	queues map[catalog.ID]map[*Queue]struct{}
}

// Post puts a user's event in the queues that are registered for it. It never waits.
func (h *Hub) Post(e *catalog.Event, values []value.Value, mode ast.PostMode, connection uint64) {
	if h.Posted.Add(1); !h.Heard() {
		return
	}
	kept := make([]value.Value, len(values))
	for i, v := range values {
		kept[i] = v.Clone()
	}
	h.deliver(Post{e, kept, connection, time.Now()}, mode, nil)
}

func (h *Hub) deliver(post Post, mode ast.PostMode, audience func(Receiver) bool) {
	length := int(h.QueueLength.Load())
	if length == 0 {
		length = DefaultQueueLength
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for q := range h.queues[post.Event.ID] {
		if audience != nil && !audience(q.Receiver) {
			continue
		}
		if mode != ast.PostAlways {
			q.discard(func(old Post) bool {
				return old.Event.ID == post.Event.ID && (mode == ast.PostUnique || slices.EqualFunc(old.Values, post.Values, value.Identical))
			})
		}
		q.posts, q.bytes = append(q.posts, post), q.bytes+post.size()
		for len(q.posts) > length || len(q.posts) > 1 && q.bytes > maxQueueBytes {
			q.registered[q.take(0).Event.ID].lost++
			h.Lost.Add(1)
		}
		if indexOf(q.awaited, post.Event.ID) >= 0 {
			q.wakeWaiter()
		}
	}
}

// Recheck makes every wait ask again whether its events exist and may be received.
func (h *Hub) Recheck() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, queues := range h.queues {
		for q := range queues {
			q.wakeWaiter()
		}
	}
}
