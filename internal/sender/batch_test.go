package sender_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func describeAs(table sender.Table, name, body string) delivery.Event {
	return table.ReadAs(table.Find(name), request(body)).Describe(nil)
}

func TestBatchListsEveryEvent(t *testing.T) {
	for _, c := range []struct{ sender, body, want string }{
		{"hubspot", `[{"eventId":1,"subscriptionType":"a"}]`, "[]"},
		{"hubspot", `[{"eventId":1,"subscriptionType":"a"},{"subscriptionType":"b"},7]`, "[{1 a} { b} { }]"},
		{"hubspot", `{"a":{"eventId":1},"b":{"eventId":2}}`, "[]"},
		{
			"sendgrid", `[{"sg_event_id":"x","event":"open"},{"sg_event_id":"y","event":"click"}]`,
			"[{x open} {y click}]",
		},
		{
			"graph", `{"value":[{"id":"1","changeType":"created"},{"lifecycleEvent":"missed"}]}`,
			"[{1 created} { missed}]",
		},
		{"generic", `[{"event":"a.made"},{"eventType":"a.gone"}]`, "[{ a.made} { a.gone}]"},
		{
			"meta", `{"entry":[{"changes":[{"field":"messages","value":{"messages":[{"id":"m1"},{"id":"m2"}]}}]}]}`,
			"[{m1 messages} {m2 messages}]",
		},
		{
			"asana", `{"events":[{"action":"added","resource":{"resource_type":"task"}},{"action":"removed"}]}`,
			"[{ task.added} { removed}]",
		},
		{
			"meta", `{"entry":[{"changes":[{"field":"feed"},{"field":"name"}]},{"messaging":[]}],"object":"page"}`,
			"[{ page.feed} { page.name} { page}]",
		},
	} {
		e := describeAs(senders, c.sender, c.body)
		if got := fmt.Sprint(e.Batch); got != c.want {
			t.Errorf("%s %s: %s, want %s", c.sender, c.body, got, c.want)
		}
		if len(e.Batch) > 0 && e.Batch[0] != (delivery.BatchEvent{ID: e.ID, Action: e.Action}) {
			t.Errorf("%s: the row has %q and %q, not those of %v", c.sender, e.ID, e.Action, e.Batch[0])
		}
	}
}

func TestAnUnknownSendersBatchIsKnownByAllOfItsEvents(t *testing.T) {
	const a, b = `{"event_id":"a","type":"made"}`, `{"event_id":"b","type":"gone"}`
	for _, c := range []struct{ body, requestID, want string }{
		{"[" + a + "," + b + "]", "", "made [a b]"},
		{"[" + a + `,{"type":"gone"}]`, "", "made []"},
		{"[" + a + "," + b + "]", "7", "made [7]"},
		{a + "\n" + b + "\n", "", "made [a b]"},
		{a + "\n" + b + "\n" + `{"event_id":"c","ty`, "", "made []"},
	} {
		r := request(c.body)
		r.Header.Set("X-Acme-Delivery", c.requestID)
		e := senders.Read(r).Describe(nil)
		if got := fmt.Sprint(e.Action, " ", e.EventIDs()); got != c.want {
			t.Errorf("%s: %s, want %s", c.body, got, c.want)
		}
	}
}

func TestLongBatchIsBoundedAndNeverADuplicate(t *testing.T) {
	long := strings.Repeat("x", 300)
	event := `{"eventId":"` + long + `","subscriptionType":"` + long + `"}`
	for count, lastHasID := range map[int]bool{1000: true, 1001: false} {
		e := describeAs(senders, "hubspot", "["+strings.Repeat(event+",", count-1)+event+"]")
		if len(e.Batch) != 1000 || (e.Batch[999].ID != "") != lastHasID {
			t.Fatalf("%d events: %d are listed, ending in %v", count, len(e.Batch), e.Batch[len(e.Batch)-1])
		}
		if e.Batch[1].ID != e.ID || e.Batch[1].Action != e.Action || len(e.Action) >= len(long) {
			t.Errorf("%v is not clipped as the row is", e.Batch[1])
		}
		if want := fmt.Sprintf("(the first of %d events)", count); !strings.HasSuffix(e.Summary, want) {
			t.Errorf("%q does not end in %q", e.Summary, want)
		}
	}
}

func TestDeclaredBatch(t *testing.T) {
	const body = `{"delivery":"d","total":2,"items":[{"kind":"1"},{"kind":"2"}]}`
	for batch, want := range map[string]string{
		"body:items.#":              "[{d made} {d 2}]",
		"body:other.#|body:items.#": "[{d made} {d 2}]",
		"body:total":                "[]",
	} {
		d := sender.Declaration{Name: "acme", Unsigned: true, Recognise: "body:items", ID: "body:delivery"}
		d.Action, d.ActionNames, d.Batch = "body:items.0.kind", map[string]string{"1": "made"}, batch
		table, err := sender.NewTable([]sender.Declaration{d})
		if err != nil {
			t.Fatal(err)
		}
		e := describeAs(table, "acme", body)
		if fmt.Sprint(e.Batch) != want || !strings.HasSuffix(e.Summary, "(the first of 2 events)") {
			t.Errorf("%s: %v and %q, want %s", batch, e.Batch, e.Summary, want)
		}
	}
}
