package replay

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/tidwall/pretty"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// draft is a body to open in the user's editor.
type draft struct {
	seq                 int64
	text                string
	wasJSON, wasCompact bool
}

// edited is a draft as the editor left it.
type edited struct {
	draft
	err error
}

func (m *Model) edit() tea.Msg { return m.selected.Read(m.ctx, m.History, newDraft) }

func newDraft(d *delivery.Delivery) tea.Msg {
	body := payload.Decode(d.Header, d.Body)
	if body.Kind == payload.Binary {
		return message.Failure("The body is not text, so it cannot be edited.")
	}
	e := draft{seq: d.Seq, text: body.Text, wasJSON: body.Kind == payload.JSON}
	// JSON that came on one line is indented, as nobody can edit it otherwise.
	e.wasCompact = e.wasJSON && !body.TooDeep && string(pretty.Ugly([]byte(e.text))) == e.text
	if e.wasCompact {
		e.text = string(pretty.PrettyOptions([]byte(e.text), &pretty.Options{Indent: "  "}))
	}
	return e
}

func (m *Model) openEditor(d draft) tea.Msg {
	suffix := ".txt"
	if d.wasJSON {
		suffix = ".json"
	}
	file, err := desktop.NewDraft(m.ctx, d.text, suffix)
	if err != nil {
		return message.Error(err)
	}
	return tea.ExecProcess(file.Editor, func(err error) tea.Msg {
		// Read at once, so that the file goes even if the UI is about to quit.
		text, readErr := file.Finish()
		d.text = text
		return edited{d, cmp.Or(err, readErr)}
	})
}

func (m *Model) finishEdit(e edited) tea.Msg {
	text := e.text
	switch {
	case errors.Is(e.err, desktop.ErrNotSaved):
		return message.Info("The text was not saved, so nothing was sent.")
	case e.err != nil:
		return message.Warning(fmt.Sprintf("Nothing was sent, as editing failed: %v.", e.err))
	case strings.TrimSpace(text) == "":
		return message.Info("The text was left empty, so nothing was sent.")
	}
	broken := e.wasJSON && payload.Decode(nil, []byte(text)).Kind != payload.JSON
	if e.wasCompact && !broken {
		text = string(pretty.Ugly([]byte(text)))
	}
	replace := func(original *sender.Message) (*sender.Message, error) { return edit.WithText(original, text), nil }
	p := m.prepare(plan{seqs: []int64{e.seq}, edit: replace})
	if !broken {
		return p
	}
	// It may be a slip, or a test of how the handler takes it.
	return &prompt.Question{
		Text: "That is no longer valid JSON.",
		Answers: []prompt.Answer{
			{Key: "y", Meaning: "send it anyway", Msg: p},
			{Key: "e", Meaning: "edit it again", Msg: e.draft},
		},
	}
}
