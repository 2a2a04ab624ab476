package filter

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func deliveries() (all []*delivery.Delivery) {
	for i, e := range []testkit.Event{
		{
			Action: "card_closed", Board: "Web App", Number: 1, Title: "Straße", Tags: []string{"bug", "ui"},
			Closed: true, ID: "abc1",
		},
		{Action: "card_reopened", Board: "Web App 2", Number: 14, By: "Deploy Bot", Assignees: []string{"Grace"}},
		{Action: "comment_created", Board: "ΟΔΟΣ", Number: 140, By: "İpek", HTML: "<p>Ship <b>it</b> R&amp;D</p>"},
		{Action: "card_postponed", Board: `a*"b"`, Number: 2, Title: "Fix 12:30 bug"},
	} {
		d := &delivery.Delivery{Request: e.Request()}
		event := sender.BuiltIn().Read(d.Request).Describe(nil)
		d.Seq, d.Labels, d.Description, d.Verdict = int64(i+1), event.Labels, event.Description, delivery.Verified
		d.ReceivedAt = time.Now().Add(time.Duration(i-3) * 20 * time.Hour)
		all = append(all, d)
	}
	all[1].DuplicateOf, all[3].Verdict, all[3].Path = 1, delivery.Invalid, "/hooks?x=1"
	for i, result := range []delivery.AppResult{502, 200, delivery.AppWaiting} {
		all[i].App, all[i].Targets = result, delivery.TargetResults(fmt.Sprintf("%d http://localhost:3000", result))
	}
	return all
}

func TestQueries(t *testing.T) {
	all := deliveries()
	for query, want := range map[string]string{
		"": "1234", "action:closed,reopened": "12", "ACTION:CARD": "124", "-action:card": "3", `action:"closed"`: "",
		"action:c*d":                 "1234",
		`action:"card_*ed" -board:2`: "14", `board:"web app"`: "1", "board:web": "12", `board:"Web App",οδος`: "13",
		`board:"a\*\"b\""`: "4",
		"by:ipek":          "3", "by:İPEK": "3", "-by:bot provider:fizzy": "134", "card:14": "2", "card:#1": "1",
		"card:STRASSE": "1", "card:14*": "23",
		"id:abc": "1", "path:/hooks": "4", "sig:invalid": "4", "sig:verified,stale": "123", "is:failed": "4",
		"is:dup,undelivered": "23",
		"since:10m":          "4", "since:1d": "34", "-since:2d": "1", "since:2020-01-01": "1234",
		"app:failed": "1", "app:5*,wait": "13", "app:20": "", "-app:200": "134", "CARD_CLOSED": "1", `"web app"`: "1",
		"logo": "2", "ship r&d": "3", `"ship it"`: "3", `"it ship"`: "", "straße,logo": "12", "12:30": "4",
		"-logo":      "134",
		"body:grace": "2", "body:<b>it": "3", `body:"\"closed\":true"`: "1",
		".eventable.closed=true": "1", ".eventable.number=14": "2", ".eventable.tags=UI": "1",
		".eventable.tags[0]=ui": "", ".Eventable.Tags.1=ui": "1",
		".eventable.assignees.name=gra": "2", ".eventable.body": "3", "-.eventable.image_url": "1234",
		`.board.name="Web App"`: "1",
	} {
		q, err := Parse(query)
		got, byParts := "", ""
		for _, d := range all {
			if q.Match(d) {
				got += fmt.Sprint(d.Seq)
			}
			if q.RowMatcher()(&d.Row) && q.Deep().Match(d) {
				byParts += fmt.Sprint(d.Seq)
			}
		}
		if err != nil || got != want || byParts != want {
			t.Errorf("%s matches %q, and in parts %q (%v); want %q", query, got, byParts, err, want)
		}
	}
}

func TestMistakesSayWhatToWrite(t *testing.T) {
	for query, want := range map[string]string{
		"acton:x": `"action"`, "baord:x": `"board"`, "signature:x": `"sig"`, "actor:x": `"by"`,
		"board:": `board:"Web App"`, `board:"Web`: "not closed",
		"sig:invalyd": "sig:invalid", "is:duplicated": "is:duplicate", "sig:failed": "is:failed",
		"action=closed": "action:closed", "since:soon": "10m", "since:-1h": "10m", "-": "not a whole term",
		".a=": "not a whole term",
	} {
		if _, err := Parse(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", query, err, want)
		}
	}
}

func TestDepthIsTheDeepestTerms(t *testing.T) {
	for query, want := range map[string]delivery.Depth{
		"action:a card:1 is:failed": delivery.RowOnly, "word board:b": delivery.Described,
		"body:x word": delivery.Whole,
	} {
		if q, _ := Parse(query); q.Depth() != want {
			t.Errorf("%s has depth %d", query, q.Depth())
		}
	}
}

func TestAPickedValueMatchesItselfAndReplacesTheOldOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		board := rapid.StringOf(rapid.RuneFrom([]rune(`aZ *"\,:-é.`))).Draw(t, "board")
		old, _ := Parse("board:old -by:bot")
		q, err := Parse(old.With("board", board))
		row := func(board, actor string) *delivery.Row {
			return &delivery.Row{Labels: delivery.Labels{Board: board, Actor: actor}}
		}
		passes := q.RowMatcher()
		if err != nil || !passes(row(board, "")) || passes(row(board+"x", "")) || passes(row(board, "bot")) {
			t.Fatalf("%s (%v)", q, err)
		}
	})
}

// FuzzParse checks that any query either fails or is one that can be run, printed and parsed again.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`action:closed,reopened board:"Web App" -by:bot sig:invalid is:duplicate since:10m logo`, `.a[0].b="x*\"",y`,
		`card:#*`, `body:"`,
	} {
		f.Add(seed)
	}
	all := deliveries()
	f.Fuzz(func(t *testing.T, text string) {
		q, err := Parse(text)
		if err != nil {
			return
		}
		again, err := Parse(q.With("no such key"))
		if err != nil || len(again.terms) != len(q.terms) {
			t.Fatalf("%q is written %q (%v)", text, q.With("no such key"), err)
		}
		for _, d := range all {
			if q.Match(d) != (q.RowMatcher()(&d.Row) && q.Deep().Match(d)) {
				t.Fatalf("%q gives two answers for #%d", text, d.Seq)
			}
		}
	})
}

func TestTwoEqualsSignsMatchAWholeValue(t *testing.T) {
	for query, want := range map[string]string{
		"-by:bot": "", "-by==bot": "Sam Abbott, ci[bot]", "by==BOT,*[bot]": "Bot, ci[bot]",
		`by=="sam abbott"`: "Sam Abbott", ".by==bot": "Bot", ".by=bot": "Bot, Sam Abbott, ci[bot]",
		".q==1": "Bot, Sam Abbott, ci[bot]", "x==bot": "",
	} {
		q, err := Parse(query)
		var got []string
		for _, name := range []string{"Bot", "Sam Abbott", "ci[bot]"} {
			d := withBody(`{"by":"` + name + `","q":"a=1"}`)
			if d.Actor = name; q.Match(d) {
				got = append(got, name)
			}
		}
		if err != nil || strings.Join(got, ", ") != want {
			t.Errorf("%s matches %q (%v)", query, got, err)
		}
	}
}
