package forward

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/escape"
)

// ReportAtStart says what earlier runs left undelivered, and whether this one will send it.
func (f *Forwarder) ReportAtStart(ctx context.Context) {
	for name, b := range f.backlogs(ctx, 0) {
		if f.resumes(name) && b.Waiting > 0 {
			f.config.Status.Notify(status.Info, fmt.Sprintf("Resuming %s that waited for %s.", delivery.Count(b.Waiting), f.hide(name)))
			b.Waiting = 0
		}
		if left := b.Waiting + b.Unanswered; left > 0 {
			f.config.Status.Notify(status.Warning, fmt.Sprintf("An earlier run left %s undelivered to %s. %s", delivery.Count(left), f.hide(name), f.wayOut(name, b)))
		}
	}
}

// ReportAtExit says what this run leaves undelivered. With a history that is about to be deleted there is no way out to give.
func (f *Forwarder) ReportAtExit(ctx context.Context, historyKept bool) {
	for name, b := range f.backlogs(ctx, f.config.firstCursor()) {
		text := fmt.Sprintf("%s did not reach %s.", delivery.Count(b.Waiting+b.Unanswered), f.hide(name))
		if historyKept {
			text += " " + f.wayOut(name, b)
		}
		f.config.Status.Notify(status.Warning, text)
	}
}

// backlogs yields each target's name and backlog, in the order of the names.
func (f *Forwarder) backlogs(ctx context.Context, after int64) iter.Seq2[string, history.Backlog] {
	return func(yield func(string, history.Backlog) bool) {
		all, err := f.config.History.Backlogs(ctx, after)
		if err != nil {
			f.config.Status.Notify(status.Failure, err.Error())
		}
		for _, name := range slices.Sorted(maps.Keys(all)) {
			if !yield(name, all[name]) {
				return
			}
		}
	}
}

func (f *Forwarder) resumes(name string) bool {
	return f.config.Resume && slices.ContainsFunc(f.lanes, func(l *lane) bool { return l.name == name })
}

// hide is needed for a name that was stored before its secret was known.
func (f *Forwarder) hide(text string) string { return secret.Hide(text, f.config.Options.secrets()) }

// wayOut says how to send one target's backlog, and no other's.
func (f *Forwarder) wayOut(name string, b history.Backlog) string {
	switch {
	case b.Waiting == 0:
		return "To send again, run: " + f.sendCommand(name)
	case f.config.Resume && !f.resumes(name):
		return "--resume needs that address in --forward. Or run: " + f.sendCommand(name)
	}
	return "Start with --resume to send what waits, or run: " + f.sendCommand(name)
}

var flagName = regexp.MustCompile(`^--[a-z-]+$`)

// sendCommand has the flags without which send would read another history, or the app would refuse it.
func (f *Forwarder) sendCommand(name string) string {
	shown := f.hide(name)
	term, to := filter.Query{}.With("to", name), escape.Shell(shown)
	if !isWhole(shown) {
		to = "URL"
	}
	if shown != name { // history has the secret in this name, so only the part before it can be asked for
		start, _, _ := strings.Cut(shown, "[secret ")
		term = filter.PartTerm("to", start)
	}
	words := []string{"fizztap send --filter", escape.Shell("is:undelivered " + term), "--to", to}
	for _, arg := range slices.Concat(f.config.HistoryArgs, f.config.Options.args()) {
		if !flagName.MatchString(arg) {
			arg = escape.Shell(f.hide(arg))
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}

// isWhole is false for a target's name from which a secret was taken out. Only that puts a space in one.
func isWhole(name string) bool { return !strings.Contains(name, " ") }
