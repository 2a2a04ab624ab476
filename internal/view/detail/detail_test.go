package detail

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/explorer"
)

type book struct {
	*testing.T
	store *history.Store
}

func newBook(t *testing.T) book {
	store, err := history.Open(filepath.Join(t.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return book{t, store}
}

func (b book) add(verdict delivery.Verdict, r delivery.Request) View {
	b.Helper()
	d, e := &delivery.Delivery{Request: r}, sender.BuiltIn().Read(r).Describe(nil)
	d.ReceivedAt, d.Status, d.Verdict = time.Now(), http.StatusOK, verdict
	d.Labels, d.Description = e.Labels, e.Description
	if err := b.store.Append(d, history.Routes{}); err != nil {
		b.Fatal(err)
	}
	return View{Delivery: d, History: b.store}
}

func (b book) sample(name string) View {
	b.Helper()
	f, err := fixtures.Sample(name)
	if err != nil {
		b.Fatal(err)
	}
	return b.add(delivery.Verified, delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body})
}

// drawn is a tab's lines, or for JSON in the Raw tab its notes and what the explorer shows.
func (b book) drawn(v View, tab Tab) []styled.Line {
	content := v.Content(b.Context(), tab)
	if content.JSON == nil {
		return content.Pager.Lines(0, content.Pager.Len())
	}
	tree := explorer.New()
	tree.Show(content.JSON)
	tree.Resize(100, 100)
	return append(content.Notes, tree.View(false)...)
}

// shows checks a tab's text, with white space folded. A text that starts with ! must be absent.
func (b book) shows(v View, tab Tab, texts ...string) {
	b.Helper()
	got := strings.Join(strings.Fields(styled.Theme{}.Paint(b.drawn(v, tab)...)), " ")
	for _, text := range texts {
		if text, absent := strings.CutPrefix(text, "!"); strings.Contains(got, text) == absent {
			b.Errorf("%q (absent: %v) in:\n%.2000s", text, absent, got)
		}
	}
}

func TestWhatChangedIsInferred(t *testing.T) {
	b := newBook(t)
	event := func(verdict delivery.Verdict, e testkit.Event) View { return b.add(verdict, e.Request()) }
	first := testkit.Event{ID: "first", Column: "Doing", Tags: []string{"bug"}, Assignees: []string{"Grace", "Alan"}}
	b.shows(event(delivery.Verified, first), Overview, "!Changed")
	event(delivery.Invalid, testkit.Event{Column: "Forged"})
	event(delivery.Verified, testkit.Event{Number: 15, Column: "Another card"})
	event(delivery.Verified, testkit.Event{Action: "comment_created"})
	const chat = `Ada added x <a href="https://fizzy.example.test/5550123/cards/14">↗</a>`
	b.add(delivery.Verified, testkit.FromFizzy([]byte(chat), ""))
	second := testkit.Event{
		Board: "Web", Title: "Logo v2", Tags: []string{"bug", "ui"}, Assignees: []string{"Alan"}, Closed: true,
	}
	b.shows(event(delivery.Verified, second), Overview,
		"Changed since delivery 1 (inferred) column Doing → none board Brand → Web "+
			"assignees - Grace tags + ui title Logo refresh → Logo v2 closed no → yes")
	b.shows(event(delivery.Verified, first), Overview, "Duplicate of delivery 1", "!Changed")
	b.shows(event(delivery.Verified, second), Overview, "!Changed")
	// An older shape has no tags or assignees, which is not the same as having lost them.
	old := `{"action":"card_triaged","eventable":{"title":"Logo v2","column":{"name":"Review"},` +
		`"id":"03gcard000000000000000014","url":"https://fizzy.example.test/5550123/cards/14"}}`
	b.shows(b.add(delivery.Verified, testkit.FromFizzy([]byte(old), "")), Overview,
		"Changed since delivery 8 (inferred) column none → Review column Review", "!Alan")
}

func TestOtherSendersGetTheSameView(t *testing.T) {
	b := newBook(t)
	b.shows(b.sample("Action.Create"), Overview, "OPS-52", "priority High", "no zone given", "Friday", "!<b>")
	b.shows(b.sample("Action.Update"), Overview,
		"Changed since delivery 1 (inferred) status Not Started → In Progress assignee none → Alan Turing")
	b.shows(b.sample("ticket_created"), Overview, "Given A basket", "When The customer", "Then The discount")
	b.shows(b.sample("ticket_priority_changed"), Overview,
		"Changed since delivery 3", "priority medium → high", "old priority medium")
	b.shows(b.sample("ticket_commented"), Overview, "Comment It happens only")
	b.shows(b.sample("workflow.run.failed"), Overview, "error The export step timed out", "workspace ws_3pf6gs")
	b.shows(b.sample("chat_basecamp"), Overview,
		`assigned Grace Hopper to "Logo refresh"`, "Basecamp message", "!&quot;")
	b.shows(b.sample("chat_basecamp"), Raw, "content", "&quot;Logo refresh&quot;")
	b.shows(b.sample("app_mention"), Signature,
		"v0:1772442904:<the raw body", "v0:<timestamp>:<body>", "old on arrival; the limit is 300 s")
}

func TestEveryTabOfEverySampleFitsItsWidth(t *testing.T) {
	b := newBook(t)
	for _, name := range fixtures.Samples() {
		v := b.sample(name)
		for _, v.Width = range []int{2, 11, 38, 100} {
			for _, tab := range Tabs() {
				for _, line := range v.Lines(t.Context(), tab) {
					if line.Width() > v.Width || strings.Contains(line.String(), "A fault") {
						t.Fatalf("%s, %v at %d: %q", name, tab, v.Width, line)
					}
				}
			}
		}
	}
}

func TestCredentialsAreMasked(t *testing.T) {
	b, r := newBook(t), testkit.Event{}.Request()
	for _, name := range []string{"Authorization", "Proxy-Authorization", "Cookie"} {
		r.Header.Set(name, "hunter2")
	}
	b.shows(b.add(delivery.Verified, r), Headers, "Cookie [masked]", "User-Agent fizzy", "!hunter2")
}

func TestALargeBodyIsCappedAndSaysHowToGetTheRest(t *testing.T) {
	b := newBook(t)
	html := strings.Repeat("<p>line</p>", 50_000) + "the end"
	v := b.add(delivery.Verified, testkit.Event{Action: "comment_created", HTML: html}.Request())
	v.Width, v.Capped = 40, true
	b.shows(v, Overview, "fizztap show 1 --body", "!the end")
	if len(v.Lines(t.Context(), Overview)) > cappedLines+30 {
		t.Error("it is not capped")
	}
}

func TestAPanicCostsOnlyThatView(t *testing.T) {
	b := newBook(t)
	v := b.add(delivery.Verified, testkit.Event{}.Request())
	v.History = nil // the overview needs it
	b.shows(v, Overview, "Logo refresh", "A fault in fizztap", "fizztap show 1 --body")
	b.shows(v, Raw, `"action": "card_closed"`, "!A fault")
}

func TestThePagerHoldsAllOfALargeBody(t *testing.T) {
	b := newBook(t)
	v := b.add(delivery.Unchecked, delivery.Request{Body: []byte(strings.Repeat("line\n", 2*cappedLines) + "the end")})
	v.Width, v.Capped = 40, true
	pager := v.Content(t.Context(), Raw).Pager
	if last := pager.Lines(2*cappedLines, pager.Len()); len(last) != 1 || last[0].String() != "the end" {
		t.Errorf("it ends with %q", last)
	}
}

func TestAcceptedVerdictsHaveSignsOfTheirOwn(t *testing.T) {
	signs := map[string]bool{}
	verdicts := []delivery.Verdict{delivery.Verified, delivery.Unchecked, delivery.Fetched, delivery.Invalid}
	for _, verdict := range verdicts {
		sign, _ := Mark(verdict)
		signs[sign] = true
	}
	if len(signs) != 4 {
		t.Errorf("the signs are %v", signs)
	}
}
