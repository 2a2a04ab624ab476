package feed

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAnEventIsOutdatedWhenItsCardSaysSo(t *testing.T) {
	at := time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC)
	const ada = `"assignees":[{"id":"ada"}],"has_more_assignees":false`
	for _, c := range []struct {
		action, particulars, card string
		want                      bool
	}{
		{"card_closed", ``, `"closed":true,"last_active_at":"2026-03-02T09:00:00.101Z"`, false},
		{"card_closed", ``, `"closed":true,"last_active_at":"2026-03-02T09:00:01.600Z"`, true},
		{"card_closed", ``, `"closed":false`, true},
		{"card_closed", ``, ``, false},
		{"card_reopened", ``, `"closed":true`, true},
		{"card_postponed", ``, `"postponed":false`, true},
		{"card_triaged", `"column":"Now"`, `"column":{"name":"Now"}`, false},
		{"card_triaged", `"column":"Now"`, ``, true},
		{"card_sent_back_to_triage", ``, `"column":{"name":"Now"}`, true},
		{"card_board_changed", `"new_board":"A"`, `"board":{"name":"B"}`, true},
		{"card_assigned", `"assignee_ids":["ada"]`, ada, false},
		{"card_assigned", `"assignee_ids":["alan"]`, ada, true},
		{"card_assigned", `"assignee_ids":["alan"]`, `"assignees":[],"has_more_assignees":true`, false},
		{"card_unassigned", `"assignee_ids":["ada"]`, ada, true},
		{"comment_created", ``, `"updated_at":"2026-03-02T08:59:59.988Z"`, false},
		{"comment_created", ``, `"updated_at":"2026-03-02T09:05:00.000Z"`, true},
	} {
		item := fmt.Appendf(nil, `{"particulars":{%s},"eventable":{%s}}`, c.particulars, c.card)
		a := fizzyapi.Activity{Action: c.action, CreatedAt: at, JSON: item}
		if got := isOutdated(a, aftermath{}); got != c.want {
			t.Errorf("%s %s: got %t", c.action, item, got)
		}
	}
}

func TestALaterEventOutdatesItsCardButNotItsComments(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand, w.web)
	w.Happen(w.brand, testkit.Event{Action: "card_assigned", Number: 1}, "")
	w.Happen(w.brand, testkit.Event{Action: "comment_created", Number: 1}, "")
	w.Happen(w.brand, testkit.Event{Action: "card_closed", Number: 1}, "")
	w.Happen(w.brand, testkit.Event{Action: "comment_created", Number: 2}, "")
	w.MoveCard(2, w.brand, w.web)
	w.poll(f)
	var got []bool
	for _, d := range w.stored() {
		got = append(got, d.Outdated)
	}
	if want := []bool{true, false, false, true, false}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
