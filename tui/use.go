package tui

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/desktop"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/status"
)

var noSelection = say(status.Info, "No delivery is selected.")

// withSelected reads the selected delivery and acts on it, both off the update loop.
func (m *model) withSelected(act func(*delivery.Delivery) followUp) tea.Cmd {
	row := m.list.current()
	if row == nil {
		return noSelection(m)
	}
	ctx, store, seq := m.ctx, m.History, row.Seq
	return background(func() followUp {
		d, err := store.Get(ctx, seq)
		if err == nil {
			err = d.CheckBodyKept()
		}
		if err != nil {
			return report("", err)
		}
		return act(d)
	})
}

func (m *model) copyPayload() tea.Cmd {
	return m.withSelected(func(d *delivery.Delivery) followUp {
		if len(d.Body) == 0 {
			return say(status.Info, fmt.Sprintf("Delivery %d has an empty body, so nothing was copied.", d.Seq))
		}
		what := fmt.Sprintf("the payload of delivery %d (%s)", d.Seq, humanize.IBytes(uint64(len(d.Body))))
		return m.copy(what, d.Body, "Press w to save it as a file.")
	})
}

// copyCurl aims the command at the app if one is known, and else at the monitor.
func (m *model) copyCurl() tea.Cmd {
	asked := m.replayTargets(nil)
	return m.withSelected(func(d *delivery.Delivery) followUp {
		to := slices.Concat(asked, m.Forwarder.Targets(d), []forward.Target{m.Address})[0]
		what := fmt.Sprintf("a curl command (delivery %d, for %s)", d.Seq, to.Short())
		return m.copy(what, []byte(to.Curl(d.Request)), fmt.Sprintf("Run fizztap show %d --curl instead.", d.Seq))
	})
}

func (m *model) copyURL() tea.Cmd {
	url := m.url()
	return background(func() followUp { return m.copy(url, []byte(url), "Select it in the header instead.") })
}

// copy says only what is known to have happened.
func (m *model) copy(what string, data []byte, instead string) followUp {
	copied := desktop.Copy(m.Out, data)
	var places []string
	if copied.System {
		places = append(places, "the clipboard")
	}
	if copied.Tmux {
		places = append(places, "tmux's buffer")
	}
	var text string
	switch {
	case len(places) > 0:
		text = fmt.Sprintf("Copied %s to %s.", what, strings.Join(places, " and "))
		if !copied.System && copied.Terminal {
			text += " Also sent to the terminal (OSC 52)."
		}
	case copied.Terminal:
		text = fmt.Sprintf("Sent %s to the terminal's clipboard (OSC 52), which does not confirm.", what)
	default:
		return say(status.Failure, fmt.Sprintf("No clipboard took %s. %s", what, instead))
	}
	if copied.NotText {
		return say(status.Warning, text+" It is not plain text, so a paste may alter it. "+instead)
	}
	return say(status.Info, text)
}

func (m *model) saveFixture(pressed string) tea.Cmd {
	return m.withSelected(func(d *delivery.Delivery) followUp { return report(m.Save(d, pressed == "W")) })
}

func (m *model) openLink() tea.Cmd {
	return m.withSelected(func(d *delivery.Delivery) followUp {
		if d.URL == "" {
			return report("", errors.New("this delivery has no link"))
		}
		return report("Asked the browser to open "+d.URL, desktop.Open(d.URL))
	})
}
