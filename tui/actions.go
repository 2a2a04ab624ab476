package tui

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// action is a line that was chosen from the list of actions.
type action struct {
	help  string
	where string // when it works, for the notice if it does not
}

// otherWords are what people type to find an action, where its help has another word.
var otherWords = map[string]string{
	"filter or search the list":         "hide exclude person actor sender",
	"replay to your app":                "resend retry forward missed undelivered",
	"open the Raw tab":                  "json html source body",
	"unfold or decode this value":       "html source",
	"accept a refused sender unchecked": "allow",
}

// pickAction lists everything that help lists. What would do nothing now comes last.
func (m *model) pickAction() tea.Msg {
	var working, others []prompt.Choice
	for _, section := range m.helpSections() {
		for _, key := range section.Listed() {
			chosen := action{key.Help(), cmp.Or(section.Where, "when it applies to the selected delivery")}
			choice := prompt.Choice{Key: key.Name(), Label: key.Help(), Keywords: otherWords[key.Help()], Msg: chosen}
			if key.Works() {
				working = append(working, choice)
			} else {
				choice.Note = "only " + chosen.where
				others = append(others, choice)
			}
		}
	}
	return &prompt.Picker{Title: "Run an action", Choices: append(working, others...)}
}

// runAction finds the binding by its help and not by its key, since / means one thing in the list and
// another in the detail. Where both have the same action, such as moving down, the focused one runs it.
func (m *model) runAction(a action) tea.Msg {
	if key, works := slices.Concat(m.componentKeys, m.keys).WithHelp(a.help); works {
		return key.Run()
	}
	return message.Info("That works only " + a.where + ".")
}
