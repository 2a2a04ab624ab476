package list

import (
	"slices"

	"github.com/fizztap/fizztap/tui/internal/keymap"
)

func (m *Model) bindKeys() {
	isReading := func() bool { return m.reading }
	hasMarks := func() bool { return len(m.marks) > 0 }
	canClear := func() bool { return m.criteria.active() || hasMarks() }
	hasUnseen := func() bool { return m.unseen() > 0 }

	moves := keymap.Motions(m.move, func() int { return m.height })
	toEnd := &moves[len(moves)-1]
	*toEnd = toEnd.Hint(2, "newest").HintWhen(hasUnseen)
	moves = append(moves,
		keymap.Bind("]", "go to the next delivery", keymap.Do(func() { m.move(1) })).
			Hint(9, "delivery").HintLabel("]/[").HintWhen(isReading),
		keymap.Bind("[", "go to the previous delivery", keymap.Do(func() { m.move(-1) })),
	)
	others := keymap.Map{
		keymap.Bind("/", "filter or search the list", m.startFilter).Hint(10, "filter"),
		keymap.Bind("a", "filter by action", m.pickAction),
		keymap.Bind("b", "filter by board", m.pickBoard),
		keymap.Bind("!", "show only signature failures", m.toggleRefused),
		keymap.Bind("f", "show only this card or ticket", m.toggleStory),
		keymap.Bind("m", "mark or unmark this delivery", m.toggleMark),
		keymap.Bind("M", "mark every delivery shown", m.markShown),
		keymap.Bind("x", "delete from history", m.askToDelete).Hint(25, "delete").HintWhen(hasMarks),
		keymap.Back(m.back).Hint(1, "clear").HintWhen(canClear),
	}
	m.moves, m.others = keymap.Section{Title: "Move", Keys: moves}, keymap.Section{Title: "List", Keys: others}
}

// Keys are the list's keys.
func (m *Model) Keys() keymap.Map { return slices.Concat(m.moves.Keys, m.others.Keys) }

// Help is the list's two parts of the help screen.
func (m *Model) Help() (moves, others keymap.Section) { return m.moves, m.others }
