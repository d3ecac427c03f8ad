package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

// lineEditor is the part of liner that reads lines.
type lineEditor interface {
	Prompt(prompt string) (string, error)
	AppendHistory(entry string)
	// Suspend runs work with the terminal in the mode that it had before the shell began.
	Suspend(work func() error) error
}

// console is the process's terminal.
type console struct {
	*liner.State
	original liner.ModeApplier // nil if the terminal has no modes
}

func (c console) Suspend(work func() error) error {
	editing, err := liner.TerminalMode()
	if err != nil || c.original == nil {
		return work()
	}
	return cmp.Or(c.original.ApplyMode(), work(), editing.ApplyMode())
}

// terminal gives the shell the lines that someone types.
type terminal struct {
	*Shell
	editor  lineEditor
	history history
	typed   string // the lines of the statement so far
	inRows  bool   // of a COPY
}

// Interact reads from the process's terminal until Ctrl-D or \q. It keeps no history if historyPath is empty.
func (s *Shell) Interact(ctx context.Context, historyPath string) error {
	var editor console
	if mode, err := liner.TerminalMode(); err == nil {
		editor.original = mode
	}
	editor.State = liner.NewLiner()
	defer editor.Close()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	t := &terminal{Shell: s, editor: editor, history: history{historyPath}}
	editor.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		if t.inRows {
			return string([]rune(line)[:cursor]), []string{"\t"}, string([]rune(line)[cursor:])
		}
		return s.Complete(ctx, t.typed, line, cursor)
	})

	// A Ctrl-C that comes just after its statement must not end the process.
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	return t.loop(ctx)
}

func (t *terminal) loop(ctx context.Context) error {
	entries, err := t.history.load()
	t.checkHistory(err)
	for _, entry := range entries {
		t.editor.AppendHistory(entry)
	}
	fmt.Fprintln(t.Out, `SolidGo. Type \? for help, \q to quit.`)
	from := &source{Reader: script.Reader{NextLine: t.readLine, Typed: true}, kind: standardInput, terminal: t}
	for {
		item, err := t.next(from)
		if err == nil {
			running, stop := signal.NotifyContext(ctx, os.Interrupt)
			err = t.run(running, from, item)
			if !errors.Is(err, ErrQuit) {
				t.restoreConnection(running)
			}
			stop()
			if unfinished := from.Unfinished(); unfinished != "" {
				t.typed = unfinished + "\n"
			}
		}
		switch {
		case errors.Is(err, ErrQuit):
			if t.Conn.InTransaction() {
				fmt.Fprintln(t.Messages, "note: the open transaction is rolled back")
			}
			return nil
		case errors.Is(err, ErrReported), errors.Is(err, liner.ErrPromptAborted):
			from.Discard()
		case err != nil:
			return err
		}
	}
}

func (t *terminal) checkHistory(err error) {
	if err != nil {
		fmt.Fprintln(t.Messages, "note: history is not kept:", err)
		t.history.path = ""
	}
}

func (t *terminal) readLine(need script.Need) (string, error) {
	if t.inRows = need == script.Row; need != script.Continuation {
		t.typed = ""
	}
	line, err := t.editor.Prompt(t.prompt(need))
	if err == io.EOF {
		// Ctrl-D must not run a statement that was left half typed.
		fmt.Fprintln(t.Out)
		err = ErrQuit
	}
	if err != nil || t.inRows {
		return line + "\n", err
	}
	switch word := strings.ToLower(strings.Trim(line, " ;")); {
	case word == `\q` && !inQuotes(t.typed), need == script.Start && (word == "quit" || word == "exit"):
		return "", ErrQuit
	case need == script.Start && word == "help":
		line = `\?`
	}
	t.remember(line + "\n")
	return line + "\n", nil
}

// remember adds lines to the statement so far, and that to the history once it is whole.
func (t *terminal) remember(lines string) {
	t.typed += lines
	entry := oneLine(t.typed)
	if entry != "" && (script.Item{Text: entry}.IsCommand() || script.HasCommand(t.grammar(), entry) || t.grammar().Complete(t.typed)) {
		t.editor.AppendHistory(entry)
		t.checkHistory(t.history.add(entry))
	}
}

func inQuotes(text string) bool {
	scanner := parser.NewScanner(text)
	for {
		if kind := scanner.Next().Kind; kind == parser.EOF || kind == parser.Unterminated {
			return kind == parser.Unterminated
		}
	}
}

// prompt shows whether a statement or a string is open, with a star whether a transaction is, and with ! that it has failed.
func (t *terminal) prompt(need script.Need) string {
	state := "="
	switch {
	case need == script.Row:
		return ">> "
	case inQuotes(t.typed):
		state = "'"
	case need == script.Continuation:
		state = "-"
	}
	if t.Conn.InFailedTransaction() {
		state += "!"
	} else if t.Conn.InTransaction() {
		state += "*"
	}
	return "solidgo" + state + "> "
}
