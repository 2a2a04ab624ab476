// Package desktop reaches the programs around the terminal: the clipboard, the
// browser and the editor. It never passes untrusted text through a shell.
package desktop

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/atotto/clipboard"
	"github.com/aymanbagabas/go-osc52/v2"
)

const (
	// Terminals drop longer sequences, some after freezing for a while.
	maxOSC52     = 750_000
	copyPatience = 2 * time.Second
)

// Copied is what is known to have happened. A terminal never says whether it took an OSC 52 sequence.
type Copied struct {
	System   bool // the system's clipboard has it
	Tmux     bool // tmux has it as a paste buffer
	Terminal bool // it was sent to the terminal
	NotText  bool // a clipboard may not keep these bytes as they are
}

// Copy offers data to every clipboard within reach.
func Copy(terminal io.Writer, data []byte) Copied {
	copied := Copied{NotText: !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0}
	if len(data) <= maxOSC52 {
		sequence := osc52.New(string(data))
		if os.Getenv("STY") != "" && os.Getenv("TMUX") == "" {
			sequence = sequence.Screen()
		}
		// One write, so that it cannot interleave with a frame.
		_, err := io.WriteString(terminal, sequence.String())
		copied.Terminal = err == nil
	}
	copied.Tmux = os.Getenv("TMUX") != "" && copyToTmux(data)
	copied.System = copyToSystem(runtime.GOOS, data)
	return copied
}

// writeClipboard is a variable so that a test can see what Windows would be given.
var writeClipboard = clipboard.WriteAll

func copyToSystem(goos string, data []byte) bool {
	_, err := exec.LookPath("clip.exe")
	underWSL := goos == "linux" && err == nil
	// Windows ends its clipboard's text at a NUL, and the library panics on one.
	if (goos == "windows" || underWSL) && bytes.IndexByte(data, 0) >= 0 {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), copyPatience)
	defer cancel()
	if underWSL {
		clip := exec.CommandContext(ctx, "clip.exe")
		clip.Stdin = bytes.NewReader(forClipExe(data))
		return clip.Run() == nil
	}
	done := make(chan error, 1)
	go func() { done <- writeClipboard(string(data)) }()
	select {
	case err := <-done:
		return err == nil
	case <-ctx.Done(): // a clipboard program can hang on a dead display
		return false
	}
}

// forClipExe converts text to UTF-16, as clip.exe would read UTF-8 in the console's code page.
// It knows UTF-16 by its zero bytes. Only text without any gets a byte order mark, since that is pasted too.
func forClipExe(text []byte) (encoded []byte) {
	for _, unit := range utf16.Encode(bytes.Runes(text)) {
		encoded = binary.LittleEndian.AppendUint16(encoded, unit)
	}
	if bytes.IndexByte(encoded, 0) < 0 {
		return append([]byte{0xff, 0xfe}, encoded...)
	}
	return encoded
}

// copyToTmux is needed because tmux, as it comes, ignores OSC 52 from a program.
// -w has tmux itself tell the outer terminal; versions before 3.2 do not know it.
func copyToTmux(data []byte) bool {
	ctx, cancel := context.WithTimeout(context.Background(), copyPatience)
	defer cancel()
	for _, args := range [][]string{{"load-buffer", "-w", "-"}, {"load-buffer", "-"}} {
		tmux := exec.CommandContext(ctx, "tmux", args...)
		tmux.Stdin = bytes.NewReader(data)
		if tmux.Run() == nil {
			return true
		}
	}
	return false
}
