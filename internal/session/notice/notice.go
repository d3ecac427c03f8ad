// Package notice carries the remarks that statements make without failing.
package notice

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Level is the severity of a notice. Most notices have the zero Level.
type Level int8

// The levels. Error is only a threshold, which holds back every notice except those of the level Info.
const (
	Debug5 Level = iota - 6
	Debug4
	Debug3
	Debug2
	Debug1
	Log
	Ordinary
	Warning
	Error
	Info
)

var levelNames = [...]string{"debug5", "debug4", "debug3", "debug2", "debug1", "log", "notice", "warning", "error", "info"}

// String returns the level as client_min_messages spells it.
func (l Level) String() string { return levelNames[l-Debug5] }

// ParseLevel reads a value of client_min_messages.
func ParseLevel(text string) (Level, bool) {
	for l := Debug5; l <= Info; l++ {
		if strings.EqualFold(text, l.String()) {
			return l, true
		}
	}
	return Debug2, strings.EqualFold(text, "debug")
}

// Notice is one remark.
type Notice struct {
	Severity     string // DEBUG, LOG, INFO, NOTICE or WARNING
	Code         string
	Message      string
	Detail, Hint string
}

// Sink takes the notices of one connection, on the goroutine that is running its statement.
type Sink struct {
	// Receiver is nil if nobody listens. It must not use the connection.
	Receiver func(Notice)
	// Least is the lowest level that is sent, as client_min_messages sets it.
	Least Level

	holds int
	held  []Notice
}

// Wants reports whether a notice of the level would reach anyone.
func (s *Sink) Wants(level Level) bool {
	least := s.Least
	if least == Info { // as a threshold, it ranks just under Ordinary
		least = Ordinary
	}
	return s.Receiver != nil && level >= least
}

// Raise sends a notice that has only a code and a message.
func (s *Sink) Raise(level Level, code, format string, args ...any) {
	if s.Wants(level) {
		s.Send(level, Notice{Code: code, Message: fmt.Sprintf(format, args...)})
	}
}

// Send sets the Severity of a notice, and sends it.
func (s *Sink) Send(level Level, n Notice) {
	if !s.Wants(level) {
		return
	}
	if n.Severity = strings.ToUpper(strings.TrimRight(level.String(), "12345")); s.holds > 0 {
		s.held = append(s.held, n)
	} else {
		s.Receiver(n)
	}
}

// SkipMissing sends, as a notice, the error that IF EXISTS has suppressed.
func (s *Sink) SkipMissing(forgiven error) {
	if s.Wants(Ordinary) {
		s.Raise(Ordinary, sqlerr.Success, "%s, skipping", sqlerr.From(forgiven).Message)
	}
}

// SkipExisting sends the notice that IF NOT EXISTS has found the object.
func (s *Sink) SkipExisting(code, kind, name string) {
	if s.Wants(Ordinary) {
		s.Raise(Ordinary, code, "%s %q already exists, skipping", kind, name)
	}
}

// Hold keeps notices back until Release, for work that may be undone and done again. Calls nest.
func (s *Sink) Hold() (mark int) {
	s.holds++
	return len(s.held)
}

// Retract drops the notices since the Hold that returned mark.
func (s *Sink) Retract(mark int) { s.held = s.held[:mark] }

// Release ends a Hold.
func (s *Sink) Release() {
	if s.holds--; s.holds > 0 || s.held == nil {
		return
	}
	held := s.held
	s.held = nil
	for _, n := range held {
		s.Receiver(n)
	}
}
