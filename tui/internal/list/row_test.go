package list

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func (d driven) add(r delivery.Row) {
	r.Seq = d.all.Rows.Last() + 1
	d.Send(catalog.Changes{Newer: catalog.Rows{catalog.NewEntry(r)}})
}

func (d driven) addVerified(labels delivery.Labels) {
	d.add(delivery.Row{Verdict: delivery.Verified, Labels: labels})
}

func TestARareLongActionOrBoardDoesNotCostEveryTitle(t *testing.T) {
	const title = "Export the board as CSV"
	d := drive(t, uitest.History(t), 20)
	long := strings.Repeat("Long ", 9)
	d.addVerified(delivery.Labels{Action: "card_sent_back_to_triage", Board: long, Title: "Odd"})
	d.addVerified(delivery.Labels{Action: "card_closed", Board: "Brand", Title: title})
	uitest.Shows(t, d.text(), "…back_to_triage Long", "card_closed Brand "+title)
}

func TestEveryCellStartsUnderItsHeadingAtAnyWidth(t *testing.T) {
	d := drive(t, uitest.History(t), 0)
	for _, labels := range []delivery.Labels{
		{Sender: "fizzy", Action: "A", Board: "B", Card: "7", Title: "T"},
		{Sender: "standard-webhooks-long", Action: strings.Repeat("A", 60), Board: "B日本語日本語日本語日本語", Title: "T"},
		{Sender: "github", Action: "A日本語.created", Board: "a-long-owner/B", Card: "1234567890", Title: "T"},
	} {
		d.add(delivery.Row{Verdict: delivery.Verified, App: 200, Labels: labels})
	}
	columnOf := func(line styled.Line, text string) int {
		before, _, _ := strings.Cut(line.String(), text)
		return styled.Width(before)
	}
	for width := range 200 {
		d.Resize(draw.Size{Width: width, Height: 12})
		lines := d.rowLines()
		for _, row := range lines[1:] {
			if width >= 22 && row.TrimRight().Width() != width-1 {
				t.Fatalf("at %d, this is %d wide: %q", width, row.Width(), row)
			}
			for heading, cell := range map[string]string{"title": "T", "app": "200"} {
				if width >= 45 && columnOf(row, cell) != columnOf(lines[0], heading) {
					t.Fatalf("at %d:\n%s\n%s", width, lines[0], row)
				}
			}
		}
	}
}

func TestTheSenderIsNamedOnceThereAreTwo(t *testing.T) {
	d := drive(t, uitest.History(t), 3)
	uitest.Lacks(t, d.text(), "fizzy")
	d.addVerified(delivery.Labels{Sender: "github", Action: "push"})
	uitest.Shows(t, d.text(), "fizzy card_closed", "github push")
}

func TestAShortenedCellKeepsItsTellingPart(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{keepEnd("card_published", 14), "card_published"},
		{keepEnd("card_sent_back_to_triage", 15), "…back_to_triage"},
		{keepEnd("customer.subscription.deleted", 15), "subscri…deleted"},
		{keepEnd("pull_request_review_comment.created", 20), "revi…comment.created"},
		{keepEnd("transaction.completed", 14), "tran…completed"},
		{keepEnd("order.unacknowledged", 9), "…unacknowledged"}, // and the cell cuts the rest
		{keepEnd("SHOPPING-1234", 6), "…1234"},
		{keepName("a-long-owner/site", 10), "site"},
		{keepName("https://shop.example/", 15), "shop.example"},
		{keepName("a/site", 10), "a/site"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestAClickCountsFromUnderTheHeadings(t *testing.T) {
	d := drive(t, uitest.History(t), 5)
	d.Resize(draw.Size{Width: 80, Height: 12})
	d.Update(tea.MouseMsg{Button: tea.MouseButtonLeft, Y: 3})
	uitest.Shows(t, d.text(), "no. time action", "▸ 2 ")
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
