package sender_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/testkit"
)

func sample(tb testing.TB, name string) *sender.Message {
	tb.Helper()
	f, err := fixtures.Sample(name)
	if err != nil {
		tb.Fatal(err)
	}
	return senders.Read(delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body})
}

func describe(body string) delivery.Event { return senders.Read(request(body)).Describe(nil) }

func TestSummaries(t *testing.T) {
	for name, want := range map[string]string{
		"card_published":           "Brand|Ada Lovelace added #14 Logo refresh",
		"card_assigned":            "Brand|Ada Lovelace assigned #14 Logo refresh (now with Grace Hopper)",
		"card_unassigned":          "Brand|Ada Lovelace unassigned someone from #14 Logo refresh",
		"card_closed":              `Brand|Ada Lovelace moved #14 Logo refresh to "Done"`,
		"card_reopened":            "Brand|Alan Turing reopened #14 Logo refresh",
		"card_postponed":           `Brand|Ada Lovelace moved #14 Logo refresh to "Not Now"`,
		"card_auto_postponed":      `Web App|#14 Logo refresh moved to "Not Now" due to inactivity`,
		"card_triaged":             `Brand|Grace Hopper moved #14 Logo refresh to "In progress"`,
		"card_board_changed":       `Web App|Grace Hopper moved #14 Logo refresh to board "Web App"`,
		"card_sent_back_to_triage": `Brand|Alan Turing moved #14 Logo refresh back to "Maybe?"`,
		"comment_created":          "Brand|Grace Hopper commented on #14",

		"Action.Update": "Operations|Grace Hopper updated OPS-52 Renew the staging certificate",
		"ticket_status_changed": "Payments|Alan Turing moved PAY-18 Discount is applied twice " +
			"from open to in_progress",
		"ticket_assigned": "Payments|Alan Turing assigned PAY-18 Discount is applied twice to Grace Hopper",
		"task.completed":  `prj_4kd9wx|task "Write the release notes" completed by usr_7hq2mc`,
		"ping":            "ws_3pf6gs|Ping from workspace ws_3pf6gs",
		"issues.opened": "example/site|issues.opened on #31 " +
			"Footer links are unreadable in dark mode by ada-example",
		"app_mention": "C0SAMPLE1|app_mention in C0SAMPLE1 by U0SAMPLE1: <@U0SAMPLEB> what shipped today?",
		"orders_create": "made-up-shop.myshopify.com|orders/create in made-up-shop.myshopify.com: " +
			"#1042 · 49.00 EUR · authorized",
		"invoice.paid": "|invoice.paid: Ada Lovelace · 49.00 EUR",
	} {
		if e := sample(t, name).Describe(nil); e.Board+"|"+e.Summary != want || e.ID == "" {
			t.Errorf("%s: %q on %q with id %q, want %s", name, e.Summary, e.Board, e.ID, want)
		}
	}
}

func TestHeadersDecideBeforeShape(t *testing.T) {
	const fizzyBody = `{"action":"card_closed","eventable":{}}`
	for want, r := range map[string]delivery.Request{
		"fizzy":    request(fizzyBody),
		"github":   request(fizzyBody, "X-GitHub-Event", "issues"),
		"fluid":    request("{}", "X-GitHub-Event", "a", "User-Agent", "Fluid-Hookshot/1"),
		"fsckmsft": request(`{"event":"ping","workspace_id":"w"}`),
		"generic":  request(`{"action":"a"}`, "X-Webhook-Signature", hexMAC("")),
	} {
		if got := senders.Read(r).Sender.Name; got != want {
			t.Errorf("%v %s is from %s, want %s", r.Header, r.Body, got, want)
		}
	}
}

func TestChatSentences(t *testing.T) {
	const link = "https://fizzy.example.test/1/cards/14"
	const anchor = "\n<a href=\"" + link + "\">↗︎</a>"
	slack := func(text string) string { return fmt.Sprintf(`{"text":%q}`, text) }
	formats := map[string]func(string) string{
		"Campfire":           func(s string) string { return s + anchor },
		"Basecamp":           func(s string) string { return "content=" + url.QueryEscape(s+anchor) },
		"Slack":              func(s string) string { return slack(s + " <" + link + "|Open in Fizzy>") },
		"Slack, old":         func(s string) string { return slack(s + " " + link + " ↗︎") },
		"Slack, without URL": func(s string) string { return slack(s + " ↗︎") },
	}
	sentences := map[string]string{
		"A added T":                              "card_published",
		"A assigned Grace and Alan to T":         "card_assigned",
		"A will handle T":                        "card_assigned",
		"A unassigned Grace from T":              "card_unassigned",
		`A moved T to "Done"`:                    "card_closed",
		"A reopened T":                           "card_reopened",
		`A moved T to "Not Now"`:                 "card_postponed",
		`T moved to "Not Now" due to inactivity`: "card_auto_postponed",
		`A moved T to "Review"`:                  "card_moved",
		`A moved T back to "Maybe?"`:             "card_sent_back_to_triage",
		"A commented on T":                       "comment_created",
	}
	const actor, title = "Zoë O'Neil", `R&D <added> "x" reopened`
	escape := func(s string) string { return strings.ReplaceAll(html.EscapeString(s), "&#34;", "&quot;") }
	for format, wrap := range formats {
		for sentence, action := range sentences {
			for _, written := range []string{`"` + title + `"`, title} {
				body := wrap(strings.NewReplacer("A ", escape(actor)+" ", "T", escape(written)).Replace(sentence))
				e := senders.Read(testkit.FromFizzy([]byte(body), key)).Describe(nil)
				wantActor, wantURL := actor, link
				if action == "card_auto_postponed" {
					wantActor = ""
				}
				if format == "Slack, without URL" {
					wantURL = ""
				}
				if e.Action != action || e.Title != title || e.Actor != wantActor || e.URL != wantURL ||
					!strings.Contains(e.Summary, title) {
					t.Errorf("%s, %s: %+v", format, body, e)
				}
			}
		}
	}
}

func TestOlderShapesNameTheSameCard(t *testing.T) {
	const account = "https://fizzy.example.test/5550123"
	today := senders.Read(testkit.Event{Number: 9}.Request()).Describe(nil)
	for _, eventable := range []string{
		`"card_closed","eventable":{"id":"x","title":"T","column":null,"url":"` + account + `/cards/9"}`,
		`"comment_created","eventable":{"url":"` + account + `/cards/9/comments/c1"}`,
	} {
		if e := describe(`{"action":` + eventable + `}`); e.Alias != today.Alias || e.Card != "9" {
			t.Errorf("%s: %+v", eventable, e)
		}
	}
	const comment = account + "/cards/03gcard000000000000000009/comments/c1"
	byID := describe(`{"action":"comment_created","eventable":{"url":"` + comment + `"}}`)
	elsewhere := describe(`{"action":"card_closed","eventable":{"url":"https://fizzy.example.test/777/cards/9"}}`)
	if byID.Subject != today.Subject || byID.Card != "" || elsewhere.Alias == today.Alias {
		t.Errorf("by id %+v, elsewhere %+v, today %+v", byID, elsewhere, today)
	}
	const triaged = `{"action":"card_triaged","eventable":{"column":{"name":"Review","color":"var(--color-card-4)"}}}`
	coloured := senders.Read(request(triaged)).Overview()
	if want := (sender.Fact{Label: "column", Value: "Review", Colour: "Lime"}); !slices.Contains(coloured.Facts, want) {
		t.Errorf("%+v", coloured.Facts)
	}
}

func TestLongValuesAreClippedButIDsStayDistinct(t *testing.T) {
	long := strings.Repeat("é", 100_000)
	event := testkit.Event{ID: long + "a", Title: long, Board: long, By: long, Action: long}
	a := senders.Read(event.Request()).Describe(nil)
	b := senders.Read(testkit.Event{ID: long + "b"}.Request()).Describe(nil)
	if size := len(fmt.Sprint(a)); size > 8<<10 || a.ID == b.ID {
		t.Errorf("%d bytes; ids %q and %q", size, a.ID, b.ID)
	}
}

func TestSet(t *testing.T) {
	const before = `{"title": "a", "n":1.0, "big":12345678901234567890, "tags":["x"]}` + "\n"
	for set, changed := range map[string][2]string{
		"title=Hello there": {`"a"`, `"Hello there"`}, "title=42": {`"a"`, `"42"`},
		"title=null": {`"a"`, `null`}, "title=": {`"a"`, `""`},
		".n=2": {"1.0", "2"}, "tags[0]=y": {`"x"`, `"y"`},
		`tags=["p","q"]`: {`["x"]`, `["p","q"]`}, "new.on=true": {"]}", `],"new":{"on":true}}`},
	} {
		path, value, _ := strings.Cut(set, "=")
		m, err := edit.Set(senders.Read(request(before)), path, value)
		want := strings.Replace(before, changed[0], changed[1], 1)
		if err != nil || strings.TrimSpace(string(m.Body)) != strings.TrimSpace(want) {
			t.Errorf("%s: %v, %+v", set, err, m)
		}
	}
	for body, path := range map[string]string{"text": "a", before: "tags.99999999"} {
		if _, err := edit.Set(senders.Read(request(body)), path, "1"); err == nil {
			t.Errorf("set %s in %s", path, body)
		}
	}
}

// FuzzMessage checks that no body can make reading or diagnosis panic, or a wrong signature verify.
func FuzzMessage(f *testing.F) {
	for i, name := range fixtures.Samples() {
		f.Add(uint8(i), sample(f, name).Body)
	}
	f.Add(uint8(9), []byte(`{"id":7,"action":"card_closed","eventable":[],`+
		`"board":"x","creator":null,"data":3,"entity":{"fields":[]}}`))
	profiles := senders.All()
	f.Fuzz(func(t *testing.T, from uint8, body []byte) {
		r, _ := signedBy(profiles[int(from)%len(profiles)].Name, "some other body", now)
		r.Body = body
		m := senders.Read(r)
		m.Overview()
		m.Diagnose(sender.Keys{Secrets: secrets(key)}, true)
		e := m.Describe(nil)
		if e.Summary == "" || verdict(r, key) == delivery.Verified && string(body) != "some other body" {
			t.Errorf("%+v is %s", e, verdict(r, key))
		}
	})
}
