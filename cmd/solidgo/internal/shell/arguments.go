package shell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// wordPart matches the next piece of an argument: blanks, text in quotes, a reference, or else one character.
var wordPart = regexp.MustCompile(`(?s)^(?:\s+|'(?:[^'\\]|''|\\.)*'|"[^"]*"|` + reference.String() + `|.)`)

// words cuts an argument at its blanks as psql does. Single quotes go, and double quotes stay.
func (s *Shell) words(argument string) (words []string, err error) {
	for inWord := false; argument != ""; {
		part := wordPart.FindString(argument)
		argument = argument[len(part):]
		switch {
		case strings.TrimSpace(part) == "":
			inWord = false
			continue
		case part == "'" || part == `"`:
			return nil, errors.New("a quote is not closed")
		case part == "`":
			return nil, sqlerr.Unsupported("running a program in backquotes")
		case part[0] == '\'':
			part = unescape(part[1 : len(part)-1])
		case part[0] == ':':
			part = s.resolve(part)
		}
		if !inWord {
			words, inWord = append(words, ""), true
		}
		words[len(words)-1] += part
	}
	return words, nil
}

var escape = regexp.MustCompile(`(?s)''|\\(?:[0-7]{1,3}|x[[:xdigit:]]{1,2}|.)`)

// unescape reads what stands between single quotes, with the escapes of C.
func unescape(text string) string {
	return escape.ReplaceAllStringFunc(text, func(written string) string {
		digits, base := written[1:], 8
		if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
			digits, base = hex, 16
		}
		if n, err := strconv.ParseUint(digits, base, 8); err == nil {
			return string([]byte{byte(n)})
		}
		if i := strings.Index("bfnrt", written[1:]); i >= 0 {
			return "\b\f\n\r\t"[i : i+1]
		}
		return written[1:]
	})
}

// unquote takes the quotes off a name or a path, if it has any.
func unquote(text string) string {
	if n := len(text); n >= 2 && text[0] == text[n-1] && strings.Contains(`'"`, text[:1]) {
		return strings.ReplaceAll(text[1:n-1], text[:1]+text[:1], text[:1])
	}
	return text
}

// filePath reads the name of a file, which may have blanks and backslashes, and ~/ for the home folder.
func filePath(argument string) string {
	path := unquote(argument)
	if rest, inHome := strings.CutPrefix(path, "~/"); inHome {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

// parseSwitch reads on or off in any of psql's spellings. No text at all gives ifEmpty.
func parseSwitch(name, text string, ifEmpty bool) (bool, error) {
	switch strings.ToLower(text) {
	case "":
		return ifEmpty, nil
	case "on", "true", "t", "yes", "y", "1":
		return true, nil
	case "off", "false", "f", "no", "n", "0":
		return false, nil
	}
	return false, fmt.Errorf("%s takes on or off", name)
}
