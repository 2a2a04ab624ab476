package welcome

import (
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func textWith(m Model, snapshot status.Snapshot) string {
	m.Update(message.Status{Snapshot: snapshot})
	return uitest.Text(m.View(draw.Size{Width: 80, Height: 19}))
}

func TestStepsThatAreDoneAreLeftOut(t *testing.T) {
	uitest.Shows(t, textWith(Model{}, status.Snapshot{}), "Press t", "fizztap send")
	uitest.Shows(t, textWith(Model{CanConnect: true}, status.Snapshot{}), "Press B", "fizztap send")
	uitest.Lacks(t, textWith(Model{CanConnect: true}, status.Snapshot{Feed: status.Feed{Boards: strings.Fields("a b c d e f g h Last")}}), "Press", "Last")
	uitest.Lacks(t, textWith(Model{}, status.Snapshot{Tunnel: status.Tunnel{URL: "https://x.test"}}), "Press t")
	uitest.Shows(t, textWith(Model{}, status.Snapshot{Registered: []string{"Brand"}}), "registered on Brand")
}
