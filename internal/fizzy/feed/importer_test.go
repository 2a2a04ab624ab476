package feed

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAFetchedEventIsItsWebhookWithoutASignature(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	grace := w.AddUser("Grace Hopper")
	e := w.Happen(w.brand, testkit.Event{Action: "card_unassigned", Title: "R&D <notes> 🐛"},
		fmt.Sprintf(`{"assignee_ids":[%q,"gone"]}`, grace))
	w.poll(f)
	d := w.stored()[0]
	if !bytes.Equal(d.Body, e.Body()) {
		t.Errorf("got  %s\nwant %s", d.Body, e.Body())
	}
	want := http.Header{
		"Content-Type": {"application/json"}, "User-Agent": {"fizzy/1.0.0 Webhook"},
		"X-Webhook-Timestamp": {"2026-03-02T09:15:04Z"},
	}
	if !reflect.DeepEqual(d.Header, want) || d.Verdict != delivery.Fetched ||
		d.App != delivery.AppWaiting || d.Board != "Brand" {
		t.Errorf("got %+v with %v", d.Row, d.Header)
	}
	named := fmt.Sprintf(`{"assignee_ids":[%q,"gone"],"assignee_names":["Grace Hopper",""]}`, grace)
	if d.Particulars != named {
		t.Errorf("the particulars are %s", d.Particulars)
	}
}

func TestUsersAreListedOnceAndTheirAbsenceCostsNoEvent(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	w.Fail(testkit.Failure{Path: "users", Status: 503, Times: 1})
	var want []string
	for range 4 {
		want = append(want, w.Happen(w.brand, testkit.Event{Action: "card_assigned"}, `{"assignee_ids":["gone"]}`).ID)
	}
	w.poll(f)
	w.wantStored(want...)
	users := "/" + w.brand.Account.Slug + "/users"
	calls := slices.DeleteFunc(w.Calls(), func(c testkit.Call) bool { return c.Path != users })
	if len(calls) != 2 {
		t.Errorf("users were asked for %d times", len(calls))
	}
}

func TestOnlyTheFeedsOwnKeysAreRemoved(t *testing.T) {
	const card = `"eventable":{"url":"kept","description":"\u003c` + "\u2028" + `"}`
	for _, c := range [][2]string{
		{`{"url":"u","id":"1",` + card + `,"n":1.0,"particulars":{"a":"}"}}`, `{"id":"1",` + card + `,"n":1.0}`},
		{
			`{"id":"1","description":"a \"url\":\\","note":"url","eventable_type":null,"z":[]}`,
			`{"id":"1","note":"url","z":[]}`,
		},
	} {
		item, want := c[0], c[1]
		if got := asWebhook(fizzyapi.Activity{JSON: []byte(item)}).Body; string(got) != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func FuzzAsWebhook(f *testing.F) {
	f.Add("Ada added &quot;x&quot;", "kept")
	f.Fuzz(func(t *testing.T, dropped, kept string) {
		d, _ := json.Marshal(dropped)
		k, _ := json.Marshal(kept)
		item := fmt.Appendf(nil, `{"id":%s,"description":%s,"particulars":{"column":%[2]s},"url":%[2]s,`+
			`"eventable_type":%[2]s,"eventable":{"url":%[1]s}}`, k, d)
		want := fmt.Sprintf(`{"id":%s,"eventable":{"url":%[1]s}}`, k)
		if got := asWebhook(fizzyapi.Activity{JSON: item}).Body; string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestPullStoresThePastOldestFirstAndForwardsNothing(t *testing.T) {
	w := newWorld(t)
	past := w.burst(w.brand, 1, 30)
	since := w.AdvanceClock(time.Hour)
	past = append(past, w.burst(w.web, 2, 30)...)
	w.burst(w.hiring, 3, 30)
	w.Happen(w.brand, testkit.Event{Action: "card_title_changed"}, "")
	pull := func(last int, since time.Time, want Pulled) {
		t.Helper()
		var shown Pulled
		got, err := Pull{
			Client: w.client, Boards: asKnown(w.brand, w.web), History: w.history, Last: last, Since: since,
			Progress: func(p Pulled) { shown = p },
		}.Run(t.Context())
		if got != want || shown != want || err != nil {
			t.Fatalf("got %+v, shown %+v, want %+v: %v", got, shown, want, err)
		}
	}
	pull(18, time.Time{}, Pulled{Found: 18, Stored: 18})
	w.wantStored(past[42:]...)
	pull(0, since, Pulled{Found: 30, Stored: 12, Known: 18})
	pull(500, time.Time{}, Pulled{Found: 60, Stored: 30, Known: 30})
	w.wantStored(slices.Concat(past[42:], past[30:42], past[:30])...)
	if slices.ContainsFunc(w.stored(), func(d *delivery.Delivery) bool { return d.App != delivery.NotForwarded }) {
		t.Error("a pulled event was queued for the app")
	}
}

// Whatever a page holds, an event that is stored from it is whole JSON with the feed's id.
func FuzzFeedPage(f *testing.F) {
	f.Add(`[{"id":"e1","action":"card_assigned","created_at":"2026-03-02T09:15:04.250Z","description":"x",` +
		`"particulars":{"assignee_ids":["u1"]},` +
		`"url":"u","eventable_type":"Card","eventable":{"assignees":[{"id":"u1","name":"Ada"}]},"board":{"id":"b1"}}]`)
	f.Add("[ {\n \"url\" : 1 ,\n \"id\" : \"e1\" , \"created_at\" : \"2026-03-02T09:15:04Z\" , " +
		"\"particulars\" : [ ]\n} ]")
	var page atomic.Pointer[string]
	serve := func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, *page.Load()) }
	server := httptest.NewServer(http.HandlerFunc(serve))
	f.Cleanup(server.Close)
	client, err := fizzyapi.NewClient(server.URL, "token")
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		page.Store(&text)
		read, _ := client.Activities(t.Context(), fizzyapi.ActivityQuery{}) // a page that is refused has no items
		for _, a := range read.Items {
			isOutdated(a, aftermathOf(read.Items)[a.ID]) // must not panic
			body, particulars := asWebhook(a).Body, (&importer{client: client}).particulars(t.Context(), a)
			if !json.Valid(body) || !json.Valid([]byte(particulars)) || gjson.GetBytes(body, "id").Str != a.ID {
				t.Errorf("%s gave %s and %s", a.JSON, body, particulars)
			}
		}
	})
}

func TestAFetchedCommentNamesItsCard(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	const title = `R&D commented on "<notes>"`
	w.Happen(w.brand, testkit.Event{Action: "comment_created", Title: title}, "")
	w.poll(f)
	if d := w.stored()[0]; d.Title != title || !strings.HasSuffix(d.Summary, "#14 "+title) {
		t.Errorf("got %q, %q", d.Title, d.Summary)
	}
}
