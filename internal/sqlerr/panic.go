package sqlerr

import (
	"runtime"
	"slices"
	"strings"
)

// rowDecoders are the files that read stored rows. For speed they leave the
// checking of offsets to Go, so a bounds failure in them means a malformed row.
var rowDecoders = []string{"/value/row.go", "/value/rowdecode.go", "/value/payload.go", "/heap/scan.go"}

// Recovered turns the result of recover into an error, and is called by the
// function that recovered. A panic with an *Error is that error. Any other is a
// defect in the engine, unless a malformed row caused it.
func Recovered(panicked any) *Error {
	switch e := panicked.(type) {
	case *Error:
		return e
	case runtime.Error:
		file := panickingFile()
		if strings.Contains(e.Error(), "out of range") && slices.ContainsFunc(rowDecoders, func(name string) bool { return strings.HasSuffix(file, name) }) {
			return Corrupt("database is damaged: a row is malformed (%v)", e)
		}
	}
	return New(InternalError, "internal error: %v", panicked)
}

// Protect runs work and returns its panic, if any, as Recovered does.
func Protect(work func() error) (err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = Recovered(panicked)
		}
	}()
	return work()
}

// panickingFile returns the engine's file in which the present panic began.
func panickingFile() string {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for unwinding, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if unwinding && strings.Contains(frame.Function, "/solidgo/") {
			return frame.File
		}
		unwinding = unwinding || frame.Function == "runtime.gopanic"
	}
	return ""
}
