package list

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func (d driven) add(r delivery.Row) {
	r.Seq = d.all.Rows.Last() + 1
	d.Send(catalog.Changes{Newer: catalog.Rows{catalog.NewEntry(r)}})
}

func TestARareLongActionOrBoardDoesNotCostEveryTitle(t *testing.T) {
	const title = "Export the whole board as CSV files"
	d := drive(t, uitest.History(t), 20)
	d.add(delivery.Row{Verdict: delivery.Verified, Labels: delivery.Labels{Action: "card_sent_back_to_triage", Board: strings.Repeat("Long ", 9), Title: "Odd"}})
	d.add(delivery.Row{Verdict: delivery.Verified, Labels: delivery.Labels{Action: "card_closed", Board: "Brand", Title: title}})
	uitest.Shows(t, d.text(), "card_sent_back_to_triage Long", "card_closed Brand "+title)
	for width := range 120 {
		d.Resize(draw.Size{Width: width, Height: 7})
		for _, line := range d.rowLines() {
			if width >= 20 && line.Width() > width {
				t.Fatalf("at %d: %q", width, line)
			}
		}
	}
}

func TestACommentSaysWhoSaidWhat(t *testing.T) {
	d := drive(t, uitest.History(t), 0)
	labels := delivery.Labels{Action: "comment_created", Card: "9", Title: "Logo", Actor: "Ada Lovelace"}
	d.add(delivery.Row{Verdict: delivery.Verified, Labels: labels, Excerpt: "Ship it"})
	labels.Actor = "Ada Augusta King, Countess"
	d.add(delivery.Row{Verdict: delivery.Verified, Labels: labels, Excerpt: strings.Repeat("Not yet. ", 9)})
	uitest.Shows(t, d.text(), "#9 Ada Lovelace: Ship it", "#9 Ada: Not yet.", "…")
}

func TestAProbeDoesNotLookLikeAFailure(t *testing.T) {
	d := drive(t, uitest.History(t), 0)
	d.add(delivery.Row{Verdict: delivery.Unsigned, Probe: true, Labels: delivery.Labels{Sender: "meta"}})
	uitest.Shows(t, d.text(), "· (meta) probe")
}

func TestTheMouseAndTheBracketsMoveTheSelection(t *testing.T) {
	d := drive(t, uitest.History(t), 20)
	d.Send(tea.MouseMsg{Button: tea.MouseButtonLeft, Y: 2})
	uitest.Shows(t, d.text(), "▸ 15 ")
	d.Send(tea.MouseMsg{Button: tea.MouseButtonWheelDown}, message.DetailFocused(true))
	d.Type("]]][")
	uitest.Shows(t, d.text(), "▸ 18 ")
}
