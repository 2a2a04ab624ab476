package share

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

var formats = []struct{ name, note string }{
	{"json", "the body, indented"},
	{"go", "Go: body and signed headers, for a test"},
	{"ruby", "Ruby: the same"},
	{"js", "JavaScript: the same"},
	{"python", "Python: the same"},
}

func (m *Model) pickFormat() tea.Msg {
	if m.selected.Row == nil {
		return message.NoSelection
	}
	var plain, redacted []prompt.Choice
	for _, format := range formats {
		plain = append(plain, prompt.Choice{Label: format.name, Note: format.note, Msg: m.copyAs(format.name, false)})
		redacted = append(redacted, prompt.Choice{Label: format.name + ", redacted", Msg: m.copyAs(format.name, true)})
	}
	redacted[0].Note = "with people and credentials replaced"
	title := fmt.Sprintf("Copy delivery %d as", m.selected.Row.Seq)
	return &prompt.Picker{Title: title, Choices: append(plain, redacted...)}
}

func (m *Model) copyAs(format string, redact bool) message.Task {
	return m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		data, caution, err := m.CopyAs(m.ctx, d, format, redact)
		if err != nil {
			return message.Error(err)
		}
		what, flags := format, "--as "+format
		if redact {
			what, flags = "redacted "+format, flags+" --redact"
		}
		return message.Copy{
			What: fmt.Sprintf("delivery %d as %s", d.Seq, what), Data: data, Caution: caution,
			Instead: fmt.Sprintf("Run fizztap show %d %s instead.", d.Seq, flags),
		}
	})
}

func (m *Model) copyPayload() tea.Msg {
	return m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		if len(d.Body) == 0 {
			return message.Info(fmt.Sprintf("Delivery %d has an empty body, so nothing was copied.", d.Seq))
		}
		what := fmt.Sprintf("the payload of delivery %d (%s)", d.Seq, humanize.IBytes(uint64(len(d.Body))))
		return message.Copy{What: what, Data: d.Body, Instead: "Press w to save it as a file."}
	})
}

// copyCurl aims the command at the app if one is known, and else at the monitor.
func (m *Model) copyCurl() tea.Msg {
	var chosen []forward.Target
	if m.replayTarget != nil {
		chosen = append(chosen, *m.replayTarget)
	}
	return m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		to := slices.Concat(chosen, m.Forwarder.Targets(d), m.Forwarder.Targets(nil), []forward.Target{m.Address})[0]
		return message.Copy{
			What:    fmt.Sprintf("a curl command (delivery %d, for %s)", d.Seq, to.Short()),
			Data:    []byte(to.Curl(d.Request)),
			Instead: fmt.Sprintf("Run fizztap show %d --curl instead.", d.Seq),
		}
	})
}

// describeCopy says only what is known to have happened.
func describeCopy(request message.Copy, copied desktop.Copied) message.Notice {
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
		text = fmt.Sprintf("Copied %s to %s.", request.What, strings.Join(places, " and "))
		if !copied.System && copied.Terminal {
			text += " Also sent to the terminal (OSC 52)."
		}
	case copied.Terminal:
		text = fmt.Sprintf("Sent %s to the terminal's clipboard (OSC 52), which does not confirm.", request.What)
	default:
		return message.Failure(fmt.Sprintf("No clipboard took %s. %s", request.What, request.Instead))
	}
	if request.Caution != "" {
		return message.Warning(text + " " + request.Caution)
	}
	if copied.NotText {
		return message.Warning(text + " It is not plain text, so a paste may alter it. " + request.Instead)
	}
	return message.Info(text)
}
