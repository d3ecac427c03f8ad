package admin

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// arguments reads what follows the name of a command. Its methods panic with a *sqlerr.Error.
type arguments struct {
	command *command
	text    string
}

func (a *arguments) usage(wanted string) {
	err := sqlerr.New(sqlerr.SyntaxError, "the command %q expects %s", a.command.name, wanted)
	panic(sqlerr.Hinted(err, "usage: %s", strings.TrimSpace(a.command.name+" "+a.command.arguments)))
}

// peek splits off the next word, which double quotes let hold blanks.
func (a *arguments) peek() (word, rest string) {
	text := strings.TrimSpace(a.text)
	if quoted, opens := strings.CutPrefix(text, `"`); opens {
		if word, rest, closed := strings.Cut(quoted, `"`); closed {
			return word, rest
		}
	}
	end := strings.IndexAny(text+" ", " \t\r\n")
	return text[:end], text[end:]
}

func (a *arguments) more() bool { return strings.TrimSpace(a.text) != "" }

func (a *arguments) end() {
	if word, _ := a.peek(); a.more() {
		a.usage("no " + strconv.Quote(word) + " here")
	}
}

func (a *arguments) accept(keyword string) bool {
	word, rest := a.peek()
	if !strings.EqualFold(word, keyword) {
		return false
	}
	a.text = rest
	return true
}

func (a *arguments) choose(keywords ...string) string {
	i := slices.IndexFunc(keywords, a.accept)
	if i < 0 {
		a.usage(strings.Join(keywords, " or "))
	}
	return keywords[i]
}

func (a *arguments) word(wanted string) (word string) {
	if word, a.text = a.peek(); word == "" {
		a.usage(wanted)
	}
	return word
}

// rest takes all that is left, as it stands.
func (a *arguments) rest(wanted string) (rest string) {
	if rest, a.text = strings.TrimSpace(a.text), ""; rest == "" {
		a.usage(wanted)
	}
	return rest
}

// path takes all that is left as the name of a file, with or without double quotes.
func (a *arguments) path() string {
	if !strings.HasPrefix(strings.TrimSpace(a.text), `"`) {
		path := a.rest("a path")
		if strings.HasPrefix(path, "-") {
			a.usage("no option " + strconv.Quote(path))
		}
		return path
	}
	defer a.end()
	return a.word("a path")
}

func (a *arguments) atNumber() bool {
	word, _ := a.peek()
	return word != "" && strings.Trim(word, "0123456789") == ""
}

func (a *arguments) number(wanted string) int64 { return a.numberIn(wanted, 1, math.MaxInt32) }

func (a *arguments) numberIn(wanted string, low, high int64) int64 {
	n, err := strconv.ParseInt(a.word(wanted), 10, 64)
	if err != nil || n < low || n > high {
		a.usage(wanted + " from " + strconv.FormatInt(low, 10) + " to " + strconv.FormatInt(high, 10))
	}
	return n
}
