package tunnel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/sender"
)

// program is a tunnel that runs as a child process, named after its kind.
type program struct {
	args       []string
	download   string // where to get it
	dropPrefix string // variables that would change what it does
	// read is given each line of output. An error stops the program.
	read func(line string) error
}

// exitError is a program's end for a reason we do not recognise.
type exitError struct {
	name     string
	status   string
	lastLine string
}

func (e exitError) Error() string {
	return fmt.Sprintf("%s ended (%s)%s: run it by hand to see more, or try another --tunnel",
		e.name, e.status, saying(e.lastLine))
}

func (p program) serve(ctx context.Context, a *attempt) error {
	name := a.kind.name
	path, err := exec.LookPath(name)
	if err != nil {
		return finalError{fmt.Errorf("%s is not installed, or not on PATH: get it from %s, "+
			"or use --tunnel localhost.run, which needs no program", name, p.download)}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	lines := make(chan string)
	output := &lineWriter{ctx: ctx, lines: lines}
	cmd := exec.CommandContext(ctx, path, p.args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), p.withholds)
	cmd.Stdout, cmd.Stderr = output, output
	cmd.WaitDelay = a.timing.stop
	var runErr error
	go func() {
		defer close(lines)
		runErr = runTied(cmd)
		output.flush()
	}()

	var failure error
	lastLine := ""
	for line := range lines {
		if ctx.Err() != nil {
			continue
		}
		lastLine = line
		if failure = p.read(line); failure != nil {
			cancel()
		}
	}
	if cmd.ProcessState == nil {
		return startFailure(path, runErr)
	}
	return cmp.Or[error](failure, exitError{name: name, status: cmd.ProcessState.String(), lastLine: lastLine})
}

func startFailure(path string, err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return finalError{fmt.Errorf("cannot start %s (%w): install it again, or try another --tunnel", path, err)}
}

// withholds reports whether a NAME=value entry is kept from the program.
func (p program) withholds(entry string) bool {
	name, _, _ := strings.Cut(strings.ToUpper(entry), "=")
	_, isSecret := sender.BuiltIn().Variable(name)
	return name == "FIZZY_TOKEN" || strings.HasPrefix(name, "FIZZTAP_") || isSecret ||
		p.dropPrefix != "" && strings.HasPrefix(name, p.dropPrefix)
}

// knownFailure is an error in a program's output that fizztap explains in its own words.
type knownFailure struct {
	signs   []string
	message string
	final   bool
}

// recognise returns the first failure whose signs include a part of line.
func recognise(failures []knownFailure, line string) error {
	for _, f := range failures {
		if !slices.ContainsFunc(f.signs, func(sign string) bool { return strings.Contains(line, sign) }) {
			continue
		}
		if f.final {
			return finalError{errors.New(f.message)}
		}
		return errors.New(f.message)
	}
	return nil
}
