package prompt_test

import (
	"errors"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/prompt"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func open(p tea.Msg) *uitest.Driver {
	d := uitest.DriveWith(func(tea.Msg) tea.Msg { return nil }, nil)
	d.Send(p)
	return d
}

func TestAMaskedPromptHidesItsTextAndStaysOpenOnAnError(t *testing.T) {
	d := open(&prompt.Text{Masked: true, Submit: func(text string) (tea.Msg, error) {
		if len(text) < 7 {
			return nil, errors.New("too short")
		}
		return text, nil
	}})
	d.Type("hunter" + uitest.Enter)
	uitest.Shows(t, d.Prompt(), "too short", "••••••█")
	uitest.Lacks(t, d.Prompt(), "hunter")
	d.Type("2 " + uitest.Enter)
	if got := uitest.Last[string](d); got != "hunter2" || d.Prompt() != "" {
		t.Error(got, d.Prompt())
	}
}

func TestAPickerMovesNarrowsAndMarks(t *testing.T) {
	for keys, want := range map[string]string{
		"\r": "all", "jjk\r": "Brand", "ack\r": "Backlog", "e\r": "Web", "zz\r\x15↓\r": "Brand",
		"web\tbra\t\r": "Brand+Web", "j\x1b": "", "\x03": "",
	} {
		d := open(&prompt.Picker{
			Choices: []prompt.Choice{
				{Label: "every board", Msg: "all", Resets: true},
				{Label: "Brand", Msg: "Brand"}, {Label: "Backlog", Msg: "Backlog"}, {Label: "Web", Msg: "Web"},
			},
			Several: func(labels []string) tea.Msg { return strings.Join(labels, "+") },
		})
		d.Type(keys)
		if got := uitest.Last[string](d); got != want || d.Prompt() != "" {
			t.Errorf("%q gives %q, and leaves %q", keys, got, d.Prompt())
		}
	}
}

func TestAQuestionWaitsForOneOfItsKeys(t *testing.T) {
	for keys, want := range map[string]string{"j\ry": "yes", "n": "", uitest.Esc: ""} {
		d := open(&prompt.Question{Text: "Sure?", Answers: []prompt.Answer{{Key: "y", Meaning: "do it", Msg: "yes"}}})
		uitest.Shows(t, d.Prompt(), "Sure? y do it n cancel")
		d.Type(keys)
		if got := uitest.Last[string](d); got != want || d.Prompt() != "" {
			t.Errorf("%q gives %q, and leaves %q", keys, got, d.Prompt())
		}
	}
}

func TestAPromptWaitsForTheOpenOne(t *testing.T) {
	d := open(&prompt.Text{Label: "First:"})
	d.Send(&prompt.Text{Label: "Second:"})
	uitest.Shows(t, d.Prompt(), "First:")
	d.Type(uitest.Enter)
	uitest.Shows(t, d.Prompt(), "Second:")
}
