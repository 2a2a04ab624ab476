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

// editing is a delivery whose body is being edited.
type editing struct {
	delivery            *delivery.Delivery
	wasJSON, wasCompact bool
}

func (m *model) editAndReplay() tea.Cmd {
	return m.withSelected(func(d *delivery.Delivery) followUp {
		p := payload.Decode(d.Header, d.Body)
		if p.Kind == payload.Binary {
			return report("", errors.New("the body is not text, so it cannot be edited"))
		}
		e, text := editing{delivery: d, wasJSON: p.Kind == payload.JSON}, p.Text
		// JSON that came on one line is indented, as nobody can edit it otherwise.
		if e.wasCompact = e.wasJSON && !p.TooDeep && string(pretty.Ugly([]byte(text))) == text; e.wasCompact {
			text = string(pretty.PrettyOptions([]byte(text), &pretty.Options{Indent: "  "}))
		}
		return m.openEditor(e, text)
	})
}

func (m *model) openEditor(e editing, text string) followUp {
	suffix := ".txt"
	if e.wasJSON {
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
				return background(func() followUp { return m.finishEdit(e, text, cmp.Or(err, readErr)) })
			})
		})
	}
}

func (m *model) finishEdit(e editing, text string, err error) followUp {
	switch {
	case errors.Is(err, desktop.ErrNotSaved):
		return say(status.Info, "The text was not saved, so nothing was sent.")
	case err != nil:
		return say(status.Warning, fmt.Sprintf("Nothing was sent, as editing failed: %v.", err))
	case strings.TrimSpace(text) == "":
		return say(status.Info, "The text was left empty, so nothing was sent.")
	}
	broken := e.wasJSON && payload.Decode(nil, []byte(text)).Kind != payload.JSON
	if e.wasCompact && !broken {
		text = string(pretty.Ugly([]byte(text)))
	}
	proceed := m.prepare(forward.Replay{Delivery: e.delivery, Edit: func(original *provider.Message) (*provider.Message, error) {
		return original.WithText(text), nil
	}}, false)
	if !broken {
		return proceed
	}
	// It may be a slip, or a test of how the handler takes it.
	return func(m *model) tea.Cmd {
		m.prompt = &question{text: "That is no longer valid JSON.", hints: []string{"y", "send it anyway", "e", "edit it again"}, answers: map[string]followUp{
			"y": proceed,
			"e": func(*model) tea.Cmd { return background(func() followUp { return m.openEditor(e, text) }) },
		}}
		return nil
	}
}
