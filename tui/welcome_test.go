package tui

import (
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func welcomeText(m welcome, snapshot status.Snapshot) string {
	m.status = message.Status{Snapshot: snapshot}
	return uitest.Text(m.View(draw.Size{Width: 80, Height: 19}))
}

func TestStepsThatAreDoneAreLeftOut(t *testing.T) {
	uitest.Shows(t, welcomeText(welcome{}, status.Snapshot{}), "Press t", "fizztap send")
	uitest.Shows(t, welcomeText(welcome{CanConnect: true}, status.Snapshot{}), "Press B", "fizztap send")
	watching := status.Snapshot{Feed: status.Feed{Boards: strings.Fields("a b c d e f g h Last")}}
	uitest.Lacks(t, welcomeText(welcome{CanConnect: true}, watching), "Press", "Last")
	uitest.Lacks(t, welcomeText(welcome{}, status.Snapshot{Tunnel: status.Tunnel{URL: "https://x.test"}}), "Press t")
	uitest.Shows(t, welcomeText(welcome{}, status.Snapshot{Registered: []string{"Brand"}}), "registered on Brand")
}
