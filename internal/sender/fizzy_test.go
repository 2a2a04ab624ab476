package sender_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func fizzyEvent(action, eventable string) *sender.Message {
	return senders.Read(request(fmt.Sprintf(`{"action":%q,"eventable":%s}`, action, eventable)))
}

func TestACardIsKnownByItsID(t *testing.T) {
	// Histories hold this hash, so it must not change.
	want := delivery.SubjectOf("fizzy", "id", "c")
	for _, c := range [][2]string{
		{"card_closed", `{"id":"c","url":"http://fizzy.test/1/cards/9"}`},
		{"card_closed", `{"id":"c","url":"https://example.org/1/cards/9"}`},
		{"comment_created", `{"id":"k","card":{"id":"c","url":"http://127.0.0.1:3006/1/cards/9"}}`},
		{"comment_created", `{"id":"k","url":"https://fizzy.test/1/cards/c/comments/k"}`},
	} {
		if got := fizzyEvent(c[0], c[1]).Describe(nil).Subject; got != want {
			t.Errorf("%s has the subject %d", c[1], got)
		}
	}
	if fizzyEvent("card_closed", `{"id":"d","url":"http://fizzy.test/1/cards/9"}`).Describe(nil).Subject == want {
		t.Error("another card with the same link has the same subject")
	}
}

// cardMemory is keyed by subject or alias.
type cardMemory map[delivery.Subject]delivery.Labels

func (m cardMemory) Recall(subject, alias delivery.Subject) (delivery.Labels, bool) {
	labels, ok := m[cmp.Or(alias, subject)]
	return labels, ok
}

func TestAMessageWithNoCardIDJoinsTheStoryByItsLink(t *testing.T) {
	card := fizzyEvent("card_closed", `{"id":"c","title":"T","url":"https://fizzy.test/1/cards/9"}`).Describe(nil)
	chat := `{"text":"Ada reopened &quot;T&quot; <http://fizzy.test/1/cards/9|Open in Fizzy>"}`
	for _, m := range []*sender.Message{
		senders.Read(testkit.FromFizzy([]byte(chat), testkit.Secret)),
		fizzyEvent("comment_created", `{"id":"k","url":"http://fizzy.test/1/cards/9/comments/k"}`),
	} {
		if got := m.Describe(cardMemory{card.Alias: card.Labels}); got.Subject != card.Subject || got.Title != "T" {
			t.Errorf("%s gave %+v", m.Body, got.Labels)
		}
	}
}

func TestLinksToExampleOrgAreExplained(t *testing.T) {
	explains := func(f sender.Fact) bool { return strings.Contains(f.Value, "BASE_URL") }
	for host, want := range map[string]bool{"example.org": true, "fizzy.example.org": false} {
		for _, action := range []string{"card_closed", "comment_created"} {
			facts := fizzyEvent(action, `{"url":"https://`+host+`/1/cards/9"}`).Overview().Facts
			if slices.ContainsFunc(facts, explains) != want {
				t.Errorf("%s on %s: %+v", action, host, facts)
			}
		}
	}
}

func TestACommentLeadsToItsCard(t *testing.T) {
	memory := cardMemory{delivery.SubjectOf("fizzy", "id", "abc"): {Card: "9"}}
	const cards = "https://fizzy.test/1/cards/"
	for comment, want := range map[string]string{
		`{"id":"k","card":{"url":"` + cards + `9"}}`:       cards + "9#comment_k",
		`{"url":"` + cards + `9/comments/k"}`:              cards + "9#comment_k",
		`{"id":"k","url":"` + cards + `abc/comments/k"}`:   cards + "9#comment_k",
		`{"id":"k","url":"` + cards + `other/comments/k"}`: cards + "other/comments/k",
	} {
		if got := fizzyEvent("comment_created", comment).Describe(memory).URL; got != want {
			t.Errorf("%s leads to %s, want %s", comment, got, want)
		}
	}
}

func TestACardsImageIsAWholeLink(t *testing.T) {
	for _, image := range []string{"/1/rails/a.png", "https://fizzy.test/1/rails/a.png"} {
		o := fizzyEvent("card_closed", `{"url":"https://fizzy.test/1/cards/9","image_url":"`+image+`"}`).Overview()
		if !slices.Contains(o.Facts, sender.Fact{Label: "image", Value: "https://fizzy.test/1/rails/a.png"}) {
			t.Errorf("%s: %+v", image, o.Facts)
		}
	}
}

func TestAFetchedEventStatesOnlyItsParticulars(t *testing.T) {
	for _, c := range []struct{ action, particulars, sentence, fact string }{
		{"card_assigned", `{"assignee_ids":["u1","u2"],"assignee_names":["Alan",""]}`,
			"assigned Alan, u2 to #9 T", "assigned: Alan, u2"},
		{"card_unassigned", `{"assignee_ids":["u1"]}`, "unassigned u1 from #9 T", "unassigned: u1"},
		{"card_assigned", `{}`, "assigned #9 T", "assignees when fetched: Grace"},
		{"card_triaged", `{"column":"Then"}`, `moved #9 T to "Then"`, "to column: Then"},
		{"card_triaged", ``, "moved #9 T to a column", "column when fetched: Today"},
		{"card_board_changed", `{"old_board":"A","new_board":"B"}`, `moved #9 T from board "A" to board "B"`,
			"from board: A"},
	} {
		event := testkit.Event{Action: c.action, Number: 9, Title: "T", Column: "Today", Assignees: []string{"Grace"}}
		d := &delivery.Delivery{Request: event.Request()}
		d.Verdict, d.Particulars = delivery.Fetched, c.particulars
		m := senders.ReadStored(d)
		e, o := m.Describe(nil), m.Overview()
		stated := slices.ContainsFunc(o.Facts, func(f sender.Fact) bool { return f.Label+": "+f.Value == c.fact })
		if !strings.HasSuffix(e.Summary, c.sentence) || e.Particulars != c.particulars || !stated || len(o.State) > 0 {
			t.Errorf("%s %s: %q, %+v", c.action, c.particulars, e.Summary, o)
		}
	}
}
