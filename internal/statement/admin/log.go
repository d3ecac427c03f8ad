package admin

import (
	"context"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/job"
)

// maxMessages is how many of the latest messages are kept for 'messages'.
const maxMessages = 1000

type message struct {
	time  time.Time
	level slog.Level
	text  string
	// brief is text for one who is not an administrator: without a statement, or what follows it.
	brief string
}

type messageLog struct {
	mu       sync.Mutex
	loggers  []*slog.Logger // one for each handle that has one; replaced, never changed
	messages []message
	outdated []error // as OutdatedAtOpening was given them
}

// AddLogger sends messages and traces to a logger too, until a matching RemoveLogger. nil is no logger.
func (s *Server) AddLogger(logger *slog.Logger) {
	if logger != nil {
		s.log.mu.Lock()
		defer s.log.mu.Unlock()
		s.log.loggers = append(slices.Clip(s.log.loggers), logger)
	}
}

// RemoveLogger undoes one AddLogger.
func (s *Server) RemoveLogger(logger *slog.Logger) {
	s.log.mu.Lock()
	defer s.log.mu.Unlock()
	if i := slices.Index(s.log.loggers, logger); i >= 0 {
		s.log.loggers = slices.Concat(s.log.loggers[:i], s.log.loggers[i+1:])
	}
}

// emit writes a record to each logger once. The caller holds no lock that a handler's query could need.
func (s *Server) emit(level slog.Level, text string, attrs ...slog.Attr) {
	s.log.mu.Lock()
	loggers := s.log.loggers
	s.log.mu.Unlock()
	for i, logger := range loggers {
		if !slices.Contains(loggers[:i], logger) {
			writeRecord(logger, level, text, attrs...)
		}
	}
}

func writeRecord(logger *slog.Logger, level slog.Level, text string, attrs ...slog.Attr) {
	// There is nowhere to report a handler's panic but that handler.
	_ = sqlerr.Protect(func() error {
		logger.LogAttrs(context.Background(), level, text, attrs...)
		return nil
	})
}

// logMessage emits a record and also keeps it for the command 'messages'. Traces are not kept.
func (s *Server) logMessage(level slog.Level, text string, attrs ...slog.Attr) {
	line := formatRecord(text, attrs)
	brief := line
	if i := slices.IndexFunc(attrs, func(a slog.Attr) bool { return a.Key == "sql" }); i >= 0 {
		brief = formatRecord(text, attrs[:i])
	}
	s.log.mu.Lock()
	s.log.messages = append(s.log.messages[max(len(s.log.messages)+1-maxMessages, 0):], message{time.Now(), level, line, brief})
	s.log.mu.Unlock()
	s.emit(level, text, attrs...)
	if level >= slog.LevelError {
		s.Events.Announce(event.Notice{Event: event.Error, Text: line})
	}
	s.Events.Announce(event.Notice{Event: event.Messages, Text: line})
}

func formatRecord(text string, attrs []slog.Attr) string {
	for _, attr := range attrs {
		shown := attr.Value.String()
		if shown == "" || strings.ContainsAny(shown, " \t\r\n\"") {
			shown = strconv.Quote(shown)
		}
		text += " " + attr.Key + "=" + shown
	}
	return text
}

func (s *Server) logFailure(text string, err error) {
	s.logMessage(slog.LevelError, text, slog.String("error", err.Error()))
}

const outdatedMessage = "could not bring an object of the first release up to date"

// OutdatedAtOpening reports something that the opening has left outdated. No handle has added its logger by then.
func (s *Server) OutdatedAtOpening(err error) {
	s.log.outdated = append(s.log.outdated, err)
	s.logFailure(outdatedMessage, err)
}

// RepeatOutdated tells a logger, which may be nil, what OutdatedAtOpening has reported.
func (s *Server) RepeatOutdated(logger *slog.Logger) {
	for i := 0; logger != nil && i < len(s.log.outdated); i++ {
		writeRecord(logger, slog.LevelError, outdatedMessage, slog.String("error", s.log.outdated[i].Error()))
	}
}

// JobFailed reports a job that has failed, to the log and to those who may know of it. The event
// leaves out the error's detail, which may show rows that only a routine's owner can read.
func (s *Server) JobFailed(j job.Info) {
	schema := s.Host.Schema()
	s.logMessage(slog.LevelWarn, "background job failed", slog.Int64("job", j.ID), slog.String("user", schema.NameOf(j.User)),
		slog.String("sql", j.Text), slog.String("error", j.Failure.Error()))
	s.Events.Announce(event.Notice{Event: event.JobFailed, Number: &j.ID, Text: j.Failure.Message,
		Audience: func(r event.Receiver) bool { return j.VisibleTo(schema.RightsOf(r.User)) }})
}

func (c *call) messages() error {
	const defaultCount = 100
	least, count := slog.LevelInfo, int64(defaultCount)
	if c.accept("warnings") {
		least = slog.LevelWarn
	} else if c.accept("errors") {
		least = slog.LevelError
	}
	if c.more() {
		count = c.number("a number of messages")
	}
	c.end()
	c.log.mu.Lock()
	kept := slices.DeleteFunc(slices.Clone(c.log.messages), func(m message) bool { return m.level < least })
	c.log.mu.Unlock()
	for _, m := range kept[max(int64(len(kept))-count, 0):] {
		if !c.scope.Schema.RightsOf(c.scope.User).IsAdmin() {
			m.text = m.brief
		}
		c.say("%s %s %s", formatTime(m.time), m.level, m.text)
	}
	return nil
}
