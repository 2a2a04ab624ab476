package use

import (
	"testing"

	"github.com/fizztap/fizztap/internal/desktop"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// drive stores three deliveries, and selects the first.
func drive(t *testing.T, config Config) *uitest.Driver {
	first := uitest.Delivery("a", `{"n":1}`)
	config.History, config.Forwarder = uitest.History(t, first, uitest.Delivery("b", "2"), uitest.Delivery("c", "3")), &forward.Forwarder{}
	config.Clipboard = func([]byte) desktop.Copied { return desktop.Copied{Tmux: true} }
	d := uitest.Drive(New(t.Context(), config).Update)
	d.Send(message.Selected{Row: &first.Row})
	return d
}

func TestCopying(t *testing.T) {
	d := drive(t, Config{})
	d.Type("y")
	uitest.Shows(t, d.Notice(), "Copied the payload of delivery 1 (7 B) to tmux's buffer.")
	app, _ := forward.ParseTarget("localhost:3000/hook")
	d.Send(message.ReplayTarget{Target: &app})
	d.Type("c")
	uitest.Shows(t, string(uitest.Last[message.Copy](d).Data), "curl", "localhost:3000/hook", `{"n":1}`)
	d.Send(message.Selected{})
	d.Type("y")
	uitest.Shows(t, d.Notice(), "No delivery is selected")
}

func TestAKeyWithoutItsFunctionDoesNothing(t *testing.T) {
	d := drive(t, Config{})
	d.Type("wWY")
	if d.Notice()+d.Prompt() != "" {
		t.Error(d.Notice(), d.Prompt())
	}
}
