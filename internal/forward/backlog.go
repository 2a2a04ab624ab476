package forward

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

// ReportAtStart says what earlier runs left undelivered, and whether this one will send it.
func (f *Forwarder) ReportAtStart(ctx context.Context) {
	f.report(ctx, 0, func(name string, b history.Backlog) (status.Level, string) {
		if f.config.Resume && b.Unanswered == 0 && slices.ContainsFunc(f.lanes, func(l *lane) bool { return l.name == name }) {
			return status.Info, fmt.Sprintf("Resuming %s that waited for %s.", deliveries(b.Waiting), name)
		}
		return status.Warning, fmt.Sprintf("An earlier run left %s undelivered to %s. %s", deliveries(b.Waiting+b.Unanswered), name, f.wayOut(name, b))
	})
}

// ReportAtExit says what this run leaves undelivered. With a history that is about to be deleted there is no way out to give.
func (f *Forwarder) ReportAtExit(ctx context.Context, historyKept bool) {
	f.report(ctx, f.config.firstCursor(), func(name string, b history.Backlog) (status.Level, string) {
		text := fmt.Sprintf("%s did not reach %s.", deliveries(b.Waiting+b.Unanswered), name)
		if historyKept {
			text += " " + f.wayOut(name, b)
		}
		return status.Warning, text
	})
}

func (f *Forwarder) report(ctx context.Context, after int64, word func(name string, b history.Backlog) (status.Level, string)) {
	backlogs, err := f.config.History.Backlogs(ctx, after)
	if err != nil {
		f.config.Status.Notify(status.Failure, err.Error())
	}
	for _, name := range slices.Sorted(maps.Keys(backlogs)) {
		f.config.Status.Notify(word(name, backlogs[name]))
	}
}

// wayOut gives a command that sends one target's backlog, and no other's.
func (f *Forwarder) wayOut(name string, b history.Backlog) string {
	to := quote(name)
	if !isWhole(name) {
		to = "URL"
	}
	command := fmt.Sprintf("fizztap send --filter %s --to %s", quote("is:undelivered "+filter.Query{}.With("to", name)), to)
	if b.Waiting == 0 {
		return "To send again, run: " + command
	}
	return "Start with --resume to send what waits, or run: " + command
}

// isWhole is false for a target's name from which a secret was taken out. Only that puts a space in one.
func isWhole(name string) bool { return !strings.Contains(name, " ") }

func deliveries(n int) string { return english.Plural(n, "delivery", "deliveries") }
