package tui

import (
	"slices"

	"github.com/fizztap/fizztap/internal/styled"
)

func (m *model) keyHints() styled.Line {
	pairs := []string{"/", "filter", "a", "action", "b", "board", "y", "copy", "w", "save", "r", "replay", "enter", "detail", "tab", "view", "!", "failures", "f", "story", "c", "curl"}
	switch {
	case len(m.list.all) == 0:
		pairs = []string{"t", "tunnel", "u", "copy URL", "s", "secret"}
	case m.detail.focused:
		pairs = []string{"esc", "back", "j k", "scroll", "tab", "next tab", "/", "search", "y", "copy", "z", "zoom", "o", "open"}
	}
	last := []string{"?", "help", "q", "quit"}
	for len(pairs) > 0 && hints(append(slices.Clone(pairs), last...)...).Width() > m.width {
		pairs = pairs[:len(pairs)-2]
	}
	return hints(append(pairs, last...)...)
}

// hints takes keys and their meanings in turn.
func hints(pairs ...string) (line styled.Line) {
	for pair := range slices.Chunk(pairs, 2) {
		line = append(line, styled.Strong.Text(" "+pair[0]), styled.Quiet.Text(" "+pair[1]+" "))
	}
	return line
}
