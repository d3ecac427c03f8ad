package pgwire

import (
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// watchInterval is how often a busy connection is looked at. After one or two, a probe reads from it.
	watchInterval = 100 * time.Millisecond
	// maxProbedBytes bounds what a probe keeps. A client that has sent more is watched no further.
	maxProbedBytes = 1 << 20
	// writeStepBytes is the least that a client must take within the write timeout.
	writeStepBytes = 64 << 10
	// partingTime is how long a client has to take its last message.
	partingTime = time.Second
)

var (
	errWoken = errors.New("the read was interrupted by news for the client")
	longAgo  = time.Unix(1, 0)
)

// socket is a client's connection. Read and Write are for the client's own goroutine.
//
// While that goroutine runs a statement nobody reads, so nobody would notice that the client has gone.
// A timer therefore starts a probe, which reads on its behalf, once it has not read for a while.
// A short statement costs the timer nothing: it is set again only when it has fired.
type socket struct {
	raw          net.Conn
	conn         net.Conn // what reads and writes raw, perhaps through TLS
	writeTimeout time.Duration
	writeBy      time.Time
	// vanished, once it is set, is called by a probe that finds the client gone.
	vanished func()

	received, sent atomic.Uint64 // bytes

	mu      sync.Mutex
	reading bool
	woken   bool
	parting bool
	// reads counts the calls of Read, and readsSeen is that count when the timer last fired.
	reads, readsSeen uint64
	timer            *time.Timer
	timerSet         bool
	probing          chan struct{} // closed as the probe ends; nil if there is none
	// The probe owns these while it runs.
	probed   []byte
	probeErr error
}

// wake makes the present or the next Read fail with errWoken. Any goroutine may call it.
func (s *socket) wake() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.woken = true; s.reading {
		_ = s.raw.SetReadDeadline(longAgo) // this and the other deadlines fail only once the connection is closed
	}
}

// part wakes the client's goroutine, and bounds the writes that it has left.
func (s *socket) part() {
	s.mu.Lock()
	s.parting = true
	_ = s.raw.SetWriteDeadline(time.Now().Add(partingTime))
	s.mu.Unlock()
	s.wake()
}

func (s *socket) Read(p []byte) (n int, err error) {
	if !s.beginRead() {
		return 0, errWoken
	}
	switch {
	case len(s.probed) > 0:
		if n = copy(p, s.probed); n == len(s.probed) {
			s.probed = nil
		} else {
			s.probed = s.probed[n:]
		}
	case s.probeErr != nil:
		err = s.probeErr
	default:
		n, err = s.conn.Read(p)
	}
	s.received.Add(uint64(n))
	if woken := s.endRead(); woken && n == 0 && errors.Is(err, os.ErrDeadlineExceeded) {
		return s.Read(p)
	}
	return n, err
}

// beginRead takes the connection back from any probe. It reports false, once, after wake.
func (s *socket) beginRead() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reading = true
	if probing := s.probing; probing != nil {
		_ = s.raw.SetReadDeadline(longAgo)
		s.mu.Unlock()
		<-probing
		s.mu.Lock()
		_ = s.raw.SetReadDeadline(time.Time{})
		s.probing = nil
	}
	if s.woken {
		_ = s.raw.SetReadDeadline(time.Time{})
		s.woken, s.reading = false, false
	}
	return s.reading
}

func (s *socket) endRead() (woken bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reading = false
	if s.reads++; s.timerSet || s.vanished == nil {
		return s.woken
	}
	if s.timerSet, s.readsSeen = true, s.reads; s.timer == nil {
		s.timer = time.AfterFunc(watchInterval, s.watch)
	} else {
		s.timer.Reset(watchInterval)
	}
	return s.woken
}

// watch is the timer's function.
func (s *socket) watch() {
	s.mu.Lock()
	if !s.reading && s.reads != s.readsSeen {
		s.readsSeen = s.reads
		s.timer.Reset(watchInterval)
		s.mu.Unlock()
		return
	}
	if s.timerSet = false; s.reading || s.parting {
		s.mu.Unlock()
		return
	}
	probing := make(chan struct{})
	defer close(probing)
	s.probing = probing
	_ = s.raw.SetReadDeadline(time.Time{})
	s.mu.Unlock()
	s.probe()
}

func (s *socket) probe() {
	for buffer := make([]byte, 4<<10); s.probeErr == nil && len(s.probed) < maxProbedBytes; {
		n, err := s.conn.Read(buffer)
		if s.probed = append(s.probed, buffer[:n]...); errors.Is(err, os.ErrDeadlineExceeded) {
			return
		}
		s.probeErr = err
	}
	if s.probeErr != nil {
		s.vanished()
	}
}

func (s *socket) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		// Moving a deadline costs more than reading the clock, so each is set with some slack.
		if now := time.Now(); s.writeBy.Sub(now) < s.writeTimeout {
			s.writeBy = now.Add(s.writeTimeout + s.writeTimeout/8)
			s.mu.Lock()
			if !s.parting {
				_ = s.raw.SetWriteDeadline(s.writeBy)
			}
			s.mu.Unlock()
		}
		var n int
		n, err = s.conn.Write(p[written:min(written+writeStepBytes, len(p))])
		written += n
	}
	s.sent.Add(uint64(written))
	return written, err
}

// linger drops what the client still sends, for a moment. Closing with input unread would reset
// the connection, and the client might never see the error that it was sent.
func (s *socket) linger() {
	half, ok := s.raw.(interface{ CloseWrite() error })
	if ok && half.CloseWrite() == nil && s.raw.SetReadDeadline(time.Now().Add(partingTime/4)) == nil {
		_, _ = io.CopyN(io.Discard, s.raw, maxProbedBytes)
	}
}

// close ends the connection, and any probe with it. Any goroutine may call it.
func (s *socket) close() { _ = s.raw.Close() }
