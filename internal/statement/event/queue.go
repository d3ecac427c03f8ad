package event

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Receiver identifies the owner of a queue.
type Receiver struct {
	Connection uint64
	User       catalog.ID
}

// Queue holds the posts that one receiver has yet to take. One goroutine at a time waits on it.
type Queue struct {
	Hub *Hub
	Receiver
	// Closed, unless nil, ends a wait when the receiver's handle on the database closes.
	Closed <-chan struct{}

	registered map[catalog.ID]*registration
	posts      []Post
	bytes      int
	awaited    []*catalog.Event // while it waits with nothing to take
	wake       chan struct{}
}

type registration struct {
	event *catalog.Event
	lost  int // posts dropped since the last wait
}

func indexOf(events []*catalog.Event, id catalog.ID) int {
	return slices.IndexFunc(events, func(e *catalog.Event) bool { return e.ID == id })
}

func (q *Queue) wakeWaiter() {
	q.awaited = nil
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

func (q *Queue) take(i int) Post {
	post := q.posts[i]
	if q.bytes -= post.size(); i == 0 {
		q.posts[0], q.posts = Post{}, q.posts[1:]
	} else {
		q.posts = slices.Delete(q.posts, i, i+1)
	}
	return post
}

func (q *Queue) discard(match func(Post) bool) {
	q.posts = slices.DeleteFunc(q.posts, func(p Post) bool {
		if !match(p) {
			return false
		}
		q.bytes -= p.size()
		return true
	})
}

// Register starts to collect the posts of events.
func (q *Queue) Register(events ...*catalog.Event) {
	h := q.Hub
	h.mu.Lock()
	defer h.mu.Unlock()
	if q.registered == nil {
		q.registered, q.wake = make(map[catalog.ID]*registration), make(chan struct{}, 1)
	}
	if h.queues == nil {
		h.queues = make(map[catalog.ID]map[*Queue]struct{})
	}
	for _, e := range events {
		if q.registered[e.ID] != nil {
			continue
		}
		if h.queues[e.ID] == nil {
			h.queues[e.ID] = make(map[*Queue]struct{})
		}
		q.registered[e.ID], h.queues[e.ID][q] = &registration{event: e}, struct{}{}
		h.registrations.Add(1)
	}
}

// Unregister stops collecting the posts of events, and drops those not yet taken.
func (q *Queue) Unregister(events ...*catalog.Event) {
	h := q.Hub
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, e := range events {
		if q.registered[e.ID] == nil {
			continue
		}
		delete(q.registered, e.ID)
		if delete(h.queues[e.ID], q); len(h.queues[e.ID]) == 0 {
			delete(h.queues, e.ID)
		}
		h.registrations.Add(-1)
	}
	q.discard(func(p Post) bool { return q.registered[p.Event.ID] == nil })
}

// UnregisterAll leaves the Hub with no reference to q.
func (q *Queue) UnregisterAll() {
	if q.Hub.Heard() {
		q.Unregister(q.collected()...)
	}
}

// collected lists the events that q collects, in no order.
func (q *Queue) collected() (events []*catalog.Event) {
	q.Hub.mu.Lock()
	defer q.Hub.mu.Unlock()
	for _, r := range q.registered {
		events = append(events, r.event)
	}
	return events
}

// State returns how many posts are queued, and whether the receiver is waiting for another.
func (q *Queue) State() (length int, waiting bool) {
	q.Hub.mu.Lock()
	defer q.Hub.mu.Unlock()
	return len(q.posts), q.awaited != nil
}

// Wait takes the oldest post of the events that awaited returns, registering for them if
// need be, and says which of them it is. awaited is called again whenever the schema may
// have changed. If posts of one of them have been lost, Wait says so once, with 54000.
func (q *Queue) Wait(ctx context.Context, awaited func() ([]*catalog.Event, error)) (post Post, which int, err error) {
	for registered := false; ; registered = true {
		events, err := awaited()
		switch {
		case ctx.Err() != nil:
			return Post{}, 0, sqlerr.Canceled(ctx)
		case err != nil:
			return Post{}, 0, err
		}
		q.Register(events...)
		if !registered {
			continue // a Recheck from before the registration did not reach q
		}
		if post, which, err = q.poll(events); which >= 0 || err != nil {
			return post, which, err
		}
		select {
		case <-q.wake:
		case <-ctx.Done():
		case <-q.Closed:
			err = sqlerr.New(sqlerr.ConnectionDoesNotExist, "the database was closed during the wait for an event")
		}
		q.Hub.mu.Lock()
		q.awaited = nil
		q.Hub.mu.Unlock()
		if err != nil {
			return Post{}, 0, err
		}
	}
}

// poll takes a post without blocking. If there is none, which is negative and q counts as waiting.
func (q *Queue) poll(events []*catalog.Event) (post Post, which int, err error) {
	q.Hub.mu.Lock()
	defer q.Hub.mu.Unlock()
	for _, e := range events {
		if r := q.registered[e.ID]; r != nil && r.lost > 0 {
			err := sqlerr.New(sqlerr.ProgramLimitExceeded, "the event queue overflowed: the oldest %d posts of event %q were lost", r.lost, e.Name)
			r.lost = 0
			return Post{}, 0, sqlerr.Hinted(err, "wait again for the rest; the parameter srv.eventqueuelength sets the limit")
		}
	}
	for i := range q.posts {
		if which = indexOf(events, q.posts[i].Event.ID); which >= 0 {
			return q.take(i), which, nil
		}
	}
	q.awaited = events
	return Post{}, -1, nil
}
