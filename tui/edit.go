package tui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/tidwall/pretty"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/desktop"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/status"
)

func (m *model) editAndReplay() tea.Cmd {
	return m.withSelected(func(d *delivery.Delivery) followUp {
		text, wasCompact, err := editable(d)
		if err != nil {
			return report("", err)
		}
		return m.openEditor(d, text, wasCompact)
	})
}

func (m *model) openEditor(d *delivery.Delivery, text string, wasCompact bool) followUp {
	suffix := ".txt"
	if payload.Decode(d.Header, d.Body).Kind == payload.JSON {
		suffix = ".json"
	}
	draft, err := desktop.NewDraft(m.ctx, text, suffix)
	if err != nil {
		return report("", err)
	}
	return func(*model) tea.Cmd {
		return tea.ExecProcess(draft.Editor, func(err error) tea.Msg {
			// Read at once, so that the file goes even if the UI is about to quit.
			text, readErr := draft.Finish()
			return followUp(func(*model) tea.Cmd {
				return background(func() followUp { return m.finishEdit(d, text, wasCompact, cmp.Or(err, readErr)) })
			})
		})
	}
}

// editable indents JSON that came on one line, which nobody can edit.
func editable(d *delivery.Delivery) (text string, wasCompact bool, err error) {
	p := payload.Decode(d.Header, d.Body)
	switch {
	case p.Kind == payload.Binary:
		return "", false, errors.New("the body is not text, so it cannot be edited")
	case p.Kind == payload.JSON && !p.TooDeep && string(pretty.Ugly([]byte(p.Text))) == p.Text:
		return string(pretty.PrettyOptions([]byte(p.Text), &pretty.Options{Indent: "  "})), true, nil
	}
	return p.Text, false, nil
}

func (m *model) finishEdit(d *delivery.Delivery, text string, wasCompact bool, err error) followUp {
	switch {
	case errors.Is(err, desktop.ErrNotSaved):
		return say(status.Info, "The text was not saved, so nothing was sent.")
	case err != nil:
		return say(status.Warning, fmt.Sprintf("Nothing was sent, as editing failed: %v.", err))
	case strings.TrimSpace(text) == "":
		return say(status.Info, "The text was left empty, so nothing was sent.")
	}
	broken := payload.Decode(d.Header, d.Body).Kind == payload.JSON && payload.Decode(nil, []byte(text)).Kind != payload.JSON
	if wasCompact && !broken {
		text = string(pretty.Ugly([]byte(text)))
	}
	proceed := m.prepare(forward.Replay{Delivery: d, Edit: func(original *provider.Message) (*provider.Message, error) {
		return original.WithText(text), nil
	}}, false)
	if !broken {
		return proceed
	}
	// It may be a slip, or a test of how the handler takes it.
	return func(m *model) tea.Cmd {
		m.prompt = &question{text: "That is no longer valid JSON.", hints: []string{"y", "send it anyway", "e", "edit it again"}, answers: map[string]followUp{
			"y": proceed,
			"e": func(*model) tea.Cmd { return background(func() followUp { return m.openEditor(d, text, wasCompact) }) },
		}}
		return nil
	}
}
