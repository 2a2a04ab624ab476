package list

import (
	"testing"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestTabCompletesKeysAndSeenValues(t *testing.T) {
	d := drive(t, uitest.History(t), 30)
	d.Type("/boa" + uitest.Tab)
	uitest.Shows(t, d.Prompt(), "tab Brand Opérations Web App", "/ board:█")
	d.Type("w" + uitest.Tab)
	uitest.Shows(t, d.text(), `board:"Web App"`, "10 of 30")
	d.Type(" action:card_" + uitest.Tab + uitest.Tab)
	uitest.Shows(t, d.Prompt(), "card_published [card_assigned]", "2 of 4", "action:card_assigned█")
}

func TestTabCompletesPathsFromSeveralDeliveries(t *testing.T) {
	store := uitest.History(t, uitest.Delivery("a", `{"card":{"status":"drafted"}}`),
		uitest.Delivery("b", `{"card":{"golden":true}}`), uitest.Delivery("c", "text"))
	d := drive(t, store, 0)
	d.Type("/.c" + uitest.Tab + ".st" + uitest.Tab + "=" + uitest.Tab + uitest.Enter)
	uitest.Shows(t, d.text(), ".card.status=drafted", "1 of 3")
}

func TestTheUpArrowBringsBackFinishedFilters(t *testing.T) {
	d := drive(t, uitest.History(t), 30)
	d.Type("/board:brand" + uitest.Enter + uitest.Esc + "/card:7" + uitest.Esc)
	d.Type("aclosed" + uitest.Enter + uitest.Esc + "/by")
	for _, step := range [][2]string{
		{uitest.Up, `action:"card_closed"`}, {uitest.Up, "board:brand"}, {uitest.Up, "board:brand"},
		{uitest.Down + uitest.Down, "by"},
	} {
		d.Type(step[0])
		uitest.Shows(t, d.Prompt(), "/ "+step[1]+"█")
	}
}

func TestAValueReplacesTheTermForItsPath(t *testing.T) {
	d := drive(t, uitest.History(t, uitest.Delivery("a", `{"n":1}`), uitest.Delivery("a", `{"n":2}`)), 0)
	d.Type("/action:a" + uitest.Enter)
	d.Send(message.FilterByValue{Term: `.n="1"`})
	d.Send(message.FilterByValue{Term: `.n="2"`})
	uitest.Shows(t, d.text(), `─ action:a .n="2" ─`, "1 of 2")
}
