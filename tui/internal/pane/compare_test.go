package pane

import (
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestWhichTwoAreCompared(t *testing.T) {
	forged := uitest.Delivery("closed", `{"n":3}`)
	forged.Verdict = delivery.Invalid
	d := driveStored(t, uitest.Delivery("closed", `{"n":1}`), uitest.Delivery("moved", `{"n":2}`),
		forged, uitest.Delivery("closed", `{"n":4}`))
	d.Type("d")
	for _, c := range []struct {
		seq    int64
		marked []int64
		want   string
	}{
		{4, nil, "~ .n 1 → 4"},
		{1, nil, "~ .n 1 → 4"},
		{4, []int64{4}, "~ .n 1 → 4"},
		{4, []int64{2}, "~ .n 2 → 4"},
		{4, []int64{2, 3}, "~ .n 2 → 3"},
		{2, nil, "No other delivery has this action"},
		{2, []int64{1, 2, 3}, "More than two"},
		{2, []int64{9}, "removed from history"},
	} {
		d.Send(message.Selected{Row: &delivery.Row{Seq: c.seq}, Marked: c.marked})
		uitest.Shows(t, d.screen(), "[Diff]", c.want)
	}
}

func TestAComparisonByShapeAndTheWaysOut(t *testing.T) {
	d := drive(t, `{"n":1}`, `{"n":2,"new":true}`)
	for _, wayOut := range []string{"D", uitest.Esc, "1"} {
		d.Type("D")
		uitest.Shows(t, d.screen(), "[Shape]", "+ .new", "1 difference")
		d.Type(wayOut)
		uitest.Shows(t, d.screen(), "[Overview]")
	}
}
