package shell

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

// edit carries out \e. It opens a file, the unfinished statement or the latest one in the user's
// editor. What is saved there counts as typed, and nothing does if the editor is left without saving.
func (t *terminal) edit(from *source, path string) error {
	if path == "" {
		text := from.Unfinished()
		if text == "" && t.latest.Text != "" {
			text = t.latest.Text + ";"
		}
		file, err := os.CreateTemp("", "solidgo-*.sql")
		if err != nil {
			return err
		}
		path = file.Name()
		defer os.Remove(path)
		_, err = fmt.Fprintln(file, text)
		if err = cmp.Or(err, file.Close()); err != nil {
			return err
		}
	}
	before, err := readVersion(path, t.Encoding)
	if err != nil {
		return err
	}
	if err := t.editor.Suspend(editorCommand(path).Run); err != nil {
		return fmt.Errorf("the editor failed, so nothing is run: %w", err)
	}
	after, err := readVersion(path, t.Encoding)
	if err != nil || after == before {
		return err
	}
	from.TakeUnfinished()
	from.Insert(after.text)
	t.typed = ""
	t.remember(after.text)
	return nil
}

// version is a file as it was at some time. That of a missing file is zero.
type version struct {
	text  string
	saved int64
}

func readVersion(path, encoding string) (v version, err error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return v, nil
	} else if err != nil {
		return v, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return v, err
	}
	decoded, err := textfile.NewReader(file, encoding)
	if err != nil {
		return v, err
	}
	text, err := io.ReadAll(decoded)
	return version{string(text), info.ModTime().UnixNano()}, err
}

// editorCommand lets the system's shell read the name of the editor, which may have arguments.
func editorCommand(path string) *exec.Cmd {
	editor := strings.TrimSpace(cmp.Or(os.Getenv("PSQL_EDITOR"), os.Getenv("EDITOR"), os.Getenv("VISUAL")))
	command := exec.Command("/bin/sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "sh", path)
	if runtime.GOOS == "windows" {
		command = exec.Command(cmp.Or(editor, "notepad.exe"), path)
	}
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	return command
}
