package desktop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"github.com/mattn/go-shellwords"
)

// Draft is a text in a private temporary file, and the editor to open it with.
type Draft struct {
	Editor *exec.Cmd
	path   string
}

// NewDraft prepares $VISUAL or $EDITOR, which is stopped if ctx ends. The suffix tells the editor the syntax.
func NewDraft(ctx context.Context, text, suffix string) (*Draft, error) {
	args, err := editorCommand()
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp("", "fizztap-*"+suffix)
	if err != nil {
		return nil, err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close(), os.Chtimes(file.Name(), time.Time{}, untouched)); err != nil {
		return nil, errors.Join(err, os.Remove(file.Name()))
	}
	editor := exec.CommandContext(ctx, args[0], append(args[1:], file.Name())...)
	editor.Cancel = func() error { return editor.Process.Signal(syscall.SIGTERM) } // so that it restores the terminal
	editor.WaitDelay = 2 * time.Second
	return &Draft{Editor: editor, path: file.Name()}, nil
}

func editorCommand() ([]string, error) {
	fallback := "vi"
	if runtime.GOOS == "windows" {
		fallback = "notepad"
	}
	setting := cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR"), fallback)
	if _, err := exec.LookPath(setting); err == nil {
		return []string{setting}, nil // a path may hold spaces or backslashes
	}
	args, err := shellwords.Parse(setting)
	if err == nil && len(args) > 0 {
		if _, err := exec.LookPath(args[0]); err == nil {
			return args, nil
		}
	}
	return nil, fmt.Errorf("cannot find the editor %q: set EDITOR to one that is installed", setting)
}

// ErrNotSaved means that the user left the editor without saving, which is how to cancel.
var ErrNotSaved = errors.New("the text was not saved")

// untouched is a draft's time until it is saved. A recent one could not be told from a quick save.
var untouched = time.Now().Add(-time.Hour).Truncate(time.Minute)

// Finish reads the text back and removes the file.
func (d *Draft) Finish() (string, error) {
	text, err := os.ReadFile(d.path)
	if info, statErr := os.Stat(d.path); statErr == nil && info.ModTime().Equal(untouched) {
		err = ErrNotSaved
	}
	return string(text), errors.Join(err, os.Remove(d.path))
}
