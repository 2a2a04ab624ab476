// Package console is the commands' only way to the standard streams. All that
// it writes has passed through styled, so a command cannot forget to escape.
package console

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// Console holds the streams. Results go to stdout and notices to stderr.
type Console struct {
	in, out, err *os.File
	theme        styled.Theme

	mu           sync.Mutex // for stderr
	progressFrom time.Time
	progressing  bool
}

// New wraps the process's streams.
func New(in, out, err *os.File) *Console { return &Console{in: in, out: out, err: err} }

// SetTheme chooses auto, light or dark. Until then nothing is styled.
func (c *Console) SetTheme(name string) (err error) {
	c.theme, err = styled.NewTheme(c.out, name)
	return err
}

// Screen hands the terminal to the UI, which paints through the same theme.
func (c *Console) Screen() (in, out *os.File, theme styled.Theme) { return c.in, c.out, c.theme }

// IsTerminal reports whether stdout is a terminal that can be drawn on.
func (c *Console) IsTerminal() bool { return isTerminal(c.out) && os.Getenv("TERM") != "dumb" }

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// IsAppending reports whether stdout is a file that already holds something.
func (c *Console) IsAppending() bool {
	info, err := c.out.Stat()
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// Width is the terminal's, or 0 for a pipe, where nothing is wrapped.
func (c *Console) Width() int {
	width, _, _ := term.GetSize(int(c.out.Fd())) // it fails for a pipe, with 0
	return max(width, 0)
}

// Writers returns stdout and stderr for text that a library formats.
func (c *Console) Writers() (out, err io.Writer) {
	return escape.NewWriter(c.out), escape.NewWriter(c.err)
}

// Print writes lines to stdout.
func (c *Console) Print(lines ...styled.Line) error {
	c.EndProgress()
	_, err := io.WriteString(c.out, c.theme.Paint(lines...)+"\n")
	return err
}

// Println writes one line of plain text to stdout.
func (c *Console) Println(text string) error { return c.Print(styled.Line{styled.Plain(text)}) }

// PrintJSON writes a value as one line of JSON.
func PrintJSON[T any](c *Console, value T) error {
	line, err := escape.Marshal(value, "")
	if err != nil {
		return err
	}
	c.EndProgress()
	_, err = c.out.Write(line)
	return err
}

// PrintBody is the one exception: a pipe or file gets the exact bytes. A terminal gets them escaped.
func (c *Console) PrintBody(body []byte) error {
	if isTerminal(c.out) {
		body = []byte(strings.TrimSuffix(escape.Lines(string(body)), "\n") + "\n")
	}
	_, err := c.out.Write(body)
	return err
}

// Notice writes one line to stderr.
func (c *Console) Notice(text string) {
	c.EndProgress()
	fmt.Fprintln(c.err, "fizztap: "+escape.Text(text))
}

// CanAsk reports whether there is someone to answer a question.
func (c *Console) CanAsk() bool { return isTerminal(c.in) && isTerminal(c.err) }

// Confirm asks a question. Anything but yes is no, and so is an interrupt.
func (c *Console) Confirm(interrupted <-chan struct{}, question string) bool {
	c.EndProgress()
	fmt.Fprint(c.err, escape.Text(question)+" [y/N] ")
	answers := make(chan string, 1)
	go func() {
		answer, _ := bufio.NewReader(c.in).ReadString('\n') // end of input is no
		answers <- strings.ToLower(strings.TrimSpace(answer))
	}()
	select {
	case answer := <-answers:
		return answer == "y" || answer == "yes"
	case <-interrupted:
		fmt.Fprintln(c.err)
		return false
	}
}

// Progress shows how far a command has come, on a terminal and once it has taken a moment.
func (c *Console) Progress(verb string, done, all int) {
	const every = 200 * time.Millisecond
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.progressFrom.IsZero() {
		c.progressFrom = time.Now()
	}
	if time.Since(c.progressFrom) < every {
		return
	}
	c.progressFrom = time.Now()
	if isTerminal(c.err) {
		c.progressing = true
		total := ""
		if all > 0 { // otherwise it is not known
			total = fmt.Sprint(" of ", all)
		}
		fmt.Fprintf(c.err, "\r\x1b[K%s %d%s…", escape.Text(verb), done, total)
	}
}

// EndProgress wipes the progress line.
func (c *Console) EndProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.progressing {
		c.progressing = false
		fmt.Fprint(c.err, "\r\x1b[K")
	}
}
