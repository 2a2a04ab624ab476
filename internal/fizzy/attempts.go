package fizzy

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
)

// attemptLog compares what Fizzy says that it sent with what arrived.
type attemptLog struct {
	history *history.Store
	start   history.State // before the first webhook was made
}

// explainLost returns a sentence for each reason why some of the attempts never arrived.
func (l attemptLog) explainLost(ctx context.Context, attempts []fizzyapi.Attempt) (sentences []string) {
	byReason := map[string][]string{} // the board of each attempt
	for _, a := range l.lost(ctx, attempts) {
		byReason[a.Explain()] = append(byReason[a.Explain()], a.Board)
	}
	for reason, boards := range byReason {
		count := english.Plural(len(boards), "event", "")
		slices.Sort(boards)
		sentences = append(sentences, fmt.Sprintf("Fizzy tried to send %s from %s, which never arrived: %s.",
			count, fizzyapi.Summarize(slices.Compact(boards)), reason))
	}
	slices.Sort(sentences)
	return sentences
}

// lost picks the attempts that are not in history, or none if history cannot be read. A refused delivery did arrive.
func (l attemptLog) lost(ctx context.Context, attempts []fizzyapi.Attempt) []fizzyapi.Attempt {
	missing := map[string]bool{}
	for _, a := range attempts {
		missing[a.EventID] = true
	}
	thisRun := history.Span{After: l.start.LastSeq, NewestFirst: true}
	for d, err := range l.history.Scan(ctx, thisRun, delivery.Described) {
		if err != nil || len(missing) == 0 {
			return nil
		}
		if d.Verdict != delivery.Fetched {
			delete(missing, d.ID)
		}
	}
	now, err := l.history.State(ctx)
	cleared := err != nil || now.Clears != l.start.Clears
	return slices.DeleteFunc(slices.Clone(attempts), func(a fizzyapi.Attempt) bool {
		couldBeOurAnswer := a.Status/100 == 2 || a.Status == http.StatusUnauthorized
		return !missing[a.EventID] || cleared && couldBeOurAnswer
	})
}
