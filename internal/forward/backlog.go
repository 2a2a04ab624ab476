package forward

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// ReportAtStart says what earlier runs left undelivered, and whether this one will send it.
func (f *Forwarder) ReportAtStart(ctx context.Context) {
	for name, b := range f.backlogs(ctx, 0) {
		if f.resumes(name) && b.Waiting > 0 {
			f.config.Status.Notify(status.Info,
				fmt.Sprintf("Resuming %s that waited for %s.", delivery.Count(b.Waiting), f.hide(name)))
			b.Waiting = 0
		}
		if left := b.Waiting + b.Unanswered; left > 0 {
			f.config.Status.Notify(status.Warning, fmt.Sprintf("An earlier run left %s undelivered to %s. %s",
				delivery.Count(left), f.hide(name), f.wayOut(ctx, name, b)))
		}
	}
	f.rememberNeeds(ctx)
}

// ReportAtExit says what this run leaves undelivered, and how to send it unless the history is about to be deleted.
func (f *Forwarder) ReportAtExit(ctx context.Context, historyKept bool) {
	for name, b := range f.backlogs(ctx, f.config.firstCursor()) {
		text := fmt.Sprintf("%s did not reach %s.", delivery.Count(b.Waiting+b.Unanswered), f.hide(name))
		if historyKept {
			text += " " + f.wayOut(ctx, name, b)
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
