package share

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// drive stores three deliveries, and selects the first.
func drive(t *testing.T, config Config) *uitest.Driver {
	first := uitest.Delivery("a", `{"n":1}`)
	config.History = uitest.History(t, first, uitest.Delivery("b", "2"), uitest.Delivery("c", "3"))
	config.Forwarder = &forward.Forwarder{}
	config.Clipboard = func([]byte) desktop.Copied { return desktop.Copied{Tmux: true} }
	d := uitest.Drive(New(t.Context(), config))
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

func TestCopyingAsCode(t *testing.T) {
	copyAs := func(_ context.Context, d *delivery.Delivery, format string, redact bool) ([]byte, string, error) {
		return fmt.Append(nil, d.Seq, " "+format+" ", redact), "Check it.", nil
	}
	d := drive(t, Config{CopyAs: copyAs})
	for keys, want := range map[string]string{
		"": "1 json false", "go": "1 go false", "python, r": "1 python true",
		"js": "1 js false", "json": "1 json false", "jj": "1 ruby false",
	} {
		d.Type("Y" + keys + uitest.Enter)
		uitest.Shows(t, string(uitest.Last[message.Copy](d).Data), want)
		uitest.Shows(t, d.Notice(), "Check it.")
	}
}

func TestMarkedRowsAreSavedTogetherOrOneByOne(t *testing.T) {
	var saved []string
	save := func(d *delivery.Delivery, redact bool) (string, error) {
		saved = append(saved, fmt.Sprint(d.Seq, redact))
		return "", nil
	}
	saveAll := func(_ context.Context, seqs []int64, redact bool) (string, error) {
		saved = append(saved, fmt.Sprint(seqs, redact))
		return "", nil
	}
	for _, config := range []Config{{Save: save}, {Save: save, SaveAll: saveAll}} {
		d := drive(t, config)
		d.Type("w")
		d.Send(message.Selected{Marked: []int64{2, 3}})
		d.Type("W")
	}
	uitest.Shows(t, strings.Join(saved, ", "), "1 false, 2 true, 3 true, 1 false, [2 3] true")
}
