package pane

import (
	"net/http"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

const (
	firstCard = `{"id":1.50,"board":{"name":"Brand","owner":{"name":"Ada"}},` +
		`"card":{"a b":"say \"hi\"","html":"\u003cp\u003eHi\u003c/p\u003e"}}`
	secondCard = `{"extra":[1,2,3],"id":2,"board":{"name":"Web"},"card":{"html":"","a b":"bye"}}`
	explore    = "2" + uitest.Enter
)

func TestTheValueItsPathAndAFilterForIt(t *testing.T) {
	d := drive(t, firstCard)
	copied := func() string { return string(uitest.Last[message.Copy](d.Driver).Data) }
	d.Type(explore + "jv")
	uitest.Shows(t, copied(), "1.50")
	d.Type("JJlv")
	if copied() != `say "hi"` {
		t.Errorf("v copies %q", copied())
	}
	d.Type(".=")
	term := uitest.Last[message.FilterByValue](d.Driver).Term
	uitest.Shows(t, copied()+" "+term, `.card["a b"] .card["a b"]="say \"hi\""`)
	uitest.Shows(t, d.screen(), `─ .card["a b"] ─`)
}

func TestAStringIsDecodedAndShownAsSentAgain(t *testing.T) {
	d := drive(t, firstCard)
	d.Type(explore + "Gkk")
	uitest.Shows(t, d.screen(), "enter decodes")
	d.Type(uitest.Enter)
	uitest.Shows(t, d.screen(), "│ <p>Hi</p>", "as sent")
	d.Type(uitest.Enter)
	uitest.Lacks(t, d.screen(), "<p>")
}

func TestFoldsAndCursorOutlastOtherDeliveriesAndTabs(t *testing.T) {
	d := drive(t, firstCard, "plain text", secondCard)
	d.Type(explore + "jjhjj" + uitest.Esc)
	d.selectRow(2)
	d.Type("32")
	uitest.Shows(t, d.screen(), "plain text")
	d.selectRow(3)
	uitest.Shows(t, d.screen(), `"board": {name: "Web"}, 1 key`, `› "a b": "bye"`)
	d.Type("v") // it needs no focus
	uitest.Shows(t, string(uitest.Last[message.Copy](d.Driver).Data), "bye")
}

func TestSearchOpensOnlyTheFoldsOfWhatWasFinallyTyped(t *testing.T) {
	d := drive(t, firstCard, secondCard)
	d.Type(explore + "H/sa")
	uitest.Shows(t, d.screen(), "match 1 of 1", `› "a b"`)
	d.Type(uitest.Clear + "name" + uitest.Esc)
	uitest.Shows(t, d.screen(), "› {", `"board": {name:`, `"card": {a b:`)
	d.Type("/name" + uitest.Enter + "n")
	uitest.Shows(t, d.screen(), "match 2 of 2", ".board.owner.name")
	d.selectRow(2)
	uitest.Shows(t, d.screen(), "1 found")
	d.Type(uitest.Esc)
	uitest.Shows(t, d.screen(), "› ", `"name": "Web"`)
}

func TestAPhraseThatWrapsIsFound(t *testing.T) {
	prose := strings.Repeat("filler ", 400) + strings.Repeat("one two three ", 12) + "end"
	for _, body := range []string{prose, `{"text":"` + prose + `"}`} {
		d := drive(t, body)
		d.Type(explore + "/filler " + strings.Repeat("one two three ", 12) + "end")
		uitest.Shows(t, d.screen(), "match 1 of 1", "three")
	}
}

func TestAllOfALargeBodyIsReachable(t *testing.T) {
	for _, body := range []string{
		strings.Repeat("a line of a log\n", 80_000) + "the end",
		"[" + strings.Repeat(`{"a":1},`, 140_000) + `"the end"]`,
	} {
		d := drive(t, body)
		d.Type(explore + "G")
		uitest.Shows(t, string(uitest.Last[loadIsSlow](d.Driver)), "Reading delivery 1 (1.")
		uitest.Shows(t, d.screen(), "the end", "100%")
	}
}

func TestNotesStayAboveTheJSON(t *testing.T) {
	d := drive(t, `[{"a":1},{"a":2}]`)
	d.Type(explore + "G")
	uitest.Shows(t, d.screen(), "An array of 2 events. [")

	form := uitest.Delivery("a", `payload=%7B%22a%22%3A1%7D`)
	form.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	d = driveStored(t, form)
	d.Type(explore + "j")
	uitest.Shows(t, d.screen(), "only field", `› "a": 1`)
}

func TestTheMouseOpensTabsMovesAndFolds(t *testing.T) {
	d := drive(t, firstCard)
	click := func(x, y int) { d.Send(tea.MouseMsg{Button: tea.MouseButtonLeft, X: x, Y: y}) }
	click(13, 0)
	click(5, 3)
	uitest.Shows(t, d.screen(), "▸", "[Raw]", `› "board": { "name"`)
	click(5, 3)
	uitest.Shows(t, d.screen(), `› "board": {name:`)
	d.Type("L")
	d.Send(tea.MouseMsg{Button: tea.MouseButtonWheelDown})
	uitest.Lacks(t, d.screen(), "─ { ")
}
