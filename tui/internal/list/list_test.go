package list

import (
	"fmt"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

type driven struct {
	*Model
	*uitest.Driver
}

func drive(t *testing.T, store *history.Store, madeUpRows int) driven {
	m, err := New(t.Context(), store, filter.Query{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	d := driven{m, uitest.DriveWith(func(msg tea.Msg) tea.Msg {
		defer m.Resize(draw.Size{Width: 80, Height: 7})
		return m.Update(msg)
	}, m.Keys())}
	d.Send(catalog.Changes{Newer: uitest.Rows(0, madeUpRows)})
	return d
}

func (d driven) text() string { return uitest.Text(d.View()) }

func TestWhatIsBeingReadStaysPut(t *testing.T) {
	d := drive(t, uitest.History(t), 100)
	for _, step := range []struct {
		what string
		msg  tea.Msg
		want string // the selected row, the top row, and how many are new
	}{
		{"following", catalog.Changes{Newer: uitest.Rows(100, 2)}, "102 96 0"},
		{"moving up", uitest.Key('k'), "101 96 0"},
		{"arrivals", catalog.Changes{Newer: uitest.Rows(102, 5)}, "101 96 5"},
		{"pruned junk", catalog.Changes{PrunedThrough: 50}, "101 96 5"},
		{"G", uitest.Key('G'), "107 101 0"},
		{"focusing the detail", message.DetailFocused(true), "107 101 0"},
		{"an arrival while reading", catalog.Changes{Newer: uitest.Rows(107, 1)}, "107 101 1"},
	} {
		d.Send(step.msg)
		got := fmt.Sprint(uitest.Last[message.Selected](d.Driver).Row.Seq, d.visible()[0].Seq, d.unseen())
		if got != step.want {
			t.Fatalf("after %s: %s, want %s", step.what, got, step.want)
		}
	}
}

func TestEscUndoesOneThingAtATime(t *testing.T) {
	d := drive(t, uitest.History(t), 105)
	d.Type("bweb" + uitest.Enter + "!f")
	rules := []string{"story of #91 Report 91 ─", `signature failures · board:"Web App"`, "35 of 105", "─ 105 ─"}
	for _, want := range rules {
		uitest.Shows(t, d.text(), want)
		d.Type(uitest.Esc)
	}
}

func TestASearchGoesInStepsAndCanBeStopped(t *testing.T) {
	d := drive(t, uitest.History(t), 100)
	search := func(text string) {
		q, _ := filter.Parse(text)
		d.Update(setFilter{query: q})
	}
	search("body:x")
	stale := d.search.ctx
	search("body:y")
	d.Update(searchStep{ctx: stale, hits: []int64{1, 2, 3}})
	d.Update(searchStep{ctx: d.search.ctx, hits: []int64{90}, below: 60, above: 100})
	uitest.Shows(t, d.text(), "searching 40%", "1 of 100")
	d.Keys().Press(uitest.Key('\x1b'))
	d.Update(searchStep{ctx: d.search.ctx, below: 50, above: 100})
	uitest.Shows(t, d.text(), "stopped at 50%")
	if stale.Err() == nil || d.search.running {
		t.Error("a search is still running")
	}
}

func TestMarksOutliveAFilterButNotTheirRows(t *testing.T) {
	d := drive(t, uitest.History(t), 21)
	marked := func() string { return fmt.Sprint(uitest.Last[message.Selected](d.Driver).Marked) }
	d.Type("kmkmm!M" + uitest.Esc)
	uitest.Shows(t, marked()+d.text(), "[7 14 20 21]", "4 marked", "●14")
	d.Send(catalog.Changes{PrunedThrough: 10})
	uitest.Shows(t, marked(), "[14 20 21]")
	d.Type(uitest.Esc)
	uitest.Shows(t, marked(), "[]")
}

func TestAWordFilterFollowsARecheck(t *testing.T) {
	stored := uitest.Delivery("a", "{}")
	stored.Verdict, stored.Summary = delivery.Unchecked, "before"
	store := uitest.History(t, stored, uitest.Delivery("b", "{}"))
	d := drive(t, store, 0)
	d.Type("/after" + uitest.Enter)
	for _, step := range [][2]string{{"after", "1 of 2"}, {"before", "0 of 2"}} {
		stored.Summary = step[0]
		if err := store.Revise(stored); err != nil {
			t.Fatal(err)
		}
		d.Send(catalog.Changes{Revised: []delivery.Row{stored.Row}})
		uitest.Shows(t, d.text(), step[1])
	}
}
