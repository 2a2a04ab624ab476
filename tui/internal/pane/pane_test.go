package pane

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

type driven struct {
	*Model
	*uitest.Driver
}

// drive stores a delivery for each body, and selects the first.
func drive(tb testing.TB, bodies ...string) driven {
	var deliveries []*delivery.Delivery
	for _, body := range bodies {
		deliveries = append(deliveries, uitest.Delivery("card_closed", body))
	}
	return driveStored(tb, deliveries...)
}

func driveStored(tb testing.TB, deliveries ...*delivery.Delivery) driven {
	m := New(tb.Context(), detail.View{History: uitest.History(tb, deliveries...)})
	d := driven{m, uitest.DriveWith(func(msg tea.Msg) tea.Msg {
		return message.Batch{m.Update(msg), m.Resize(draw.Size{Width: 80, Height: 12})}
	}, m.Keys())}
	d.selectRow(1)
	return d
}

func (d driven) selectRow(seq int64) { d.Send(message.Selected{Row: &delivery.Row{Seq: seq}}) }

func (d driven) screen() string { return uitest.Text(d.View()) }

func TestSearchThenEscTwice(t *testing.T) {
	d := drive(t, "needle one\n"+strings.Repeat("hay\n", 60)+"NEEDLE two")
	d.Type("2" + uitest.Enter + "/needle" + uitest.Enter + "n")
	uitest.Shows(t, d.screen(), "▸", "[Raw]", "match 2 of 2", "NEEDLE two")
	d.Type(uitest.Esc)
	uitest.Lacks(t, d.screen(), "match")
	if !d.Focused() {
		t.Error("the first esc left the pane")
	}
	d.Type(uitest.Esc)
	if uitest.Last[message.DetailFocused](d.Driver) {
		t.Error("the second esc did not")
	}
}

func TestAScrolledPaneSurvivesItsRowGoing(t *testing.T) {
	d := drive(t, strings.Repeat("line\n", 99))
	d.Type("2zG")
	d.selectRow(2)
	uitest.Shows(t, d.screen(), "removed from history")
	d.Send(message.Selected{})
	uitest.Lacks(t, d.screen(), "▸", "removed")
}

func TestTheFootSaysThatThereIsMore(t *testing.T) {
	d := drive(t, strings.Repeat("line\n", 30))
	d.Type("2")
	uitest.Shows(t, d.screen(), "↓ 18 more lines · enter to scroll")
	d.Type(uitest.Enter + "Gk")
	uitest.Shows(t, d.screen(), "↓ 1 more line ─")
	d.Type("j")
	uitest.Lacks(t, d.screen(), "more")
}

func TestASlowLayoutIsDroppedForTheNextDelivery(t *testing.T) {
	d := drive(t, "small", strings.Repeat("large\n", slowBody/5))
	size := draw.Size{Width: 80, Height: 12}
	d.Keys().Press(uitest.Key('2'))
	d.Update(message.Selected{Row: &delivery.Row{Seq: 2}})
	slow := d.Resize(size).(message.Batch)[0].(message.Task).Run().(message.Batch)
	d.Send(slow[0])
	uitest.Shows(t, d.screen(), "Reading delivery 2")
	if !d.Holds(uitest.Key('v')) || d.Holds(uitest.Key('q')) {
		t.Error("only keys for the content should wait")
	}
	d.selectRow(1)
	d.Update(slow[1].(message.Task).Run())
	uitest.Lacks(t, d.screen(), "large")
	d.Send(d.Resize(size))
	uitest.Shows(t, d.screen(), "small")
}
