package tui

import (
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/tidwall/gjson"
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
		suffix := ".txt"
		if gjson.Valid(text) {
			suffix = ".json"
		}
		draft, err := desktop.NewDraft(m.ctx, text, suffix)
		if err != nil {
			return report("", err)
		}
		return func(*model) tea.Cmd {
			return tea.ExecProcess(draft.Editor, func(err error) tea.Msg {
				return followUp(func(m *model) tea.Cmd {
					return background(func() followUp { return m.finishEdit(d, draft, wasCompact, err) })
				})
			})
		}
	})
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

func (m *model) finishEdit(d *delivery.Delivery, draft *desktop.Draft, wasCompact bool, editorErr error) followUp {
	text, err := draft.Finish()
	switch {
	case editorErr != nil:
		return say(status.Warning, fmt.Sprintf("The editor ended with %v, so nothing was sent.", editorErr))
	case err != nil:
		return report("", err)
	case strings.TrimSpace(text) == "":
		return say(status.Info, "The text was left empty, so nothing was sent.")
	}
	// JSON that was broken goes as it is: how a handler takes that is worth testing.
	if wasCompact && gjson.Valid(text) {
		text = string(pretty.Ugly([]byte(text)))
	}
	return m.prepare(forward.Replay{Delivery: d, Edit: func(original *provider.Message) (*provider.Message, error) {
		return original.WithText(text), nil
	}})
}
