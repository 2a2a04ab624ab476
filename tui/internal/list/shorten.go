package list

import (
	"path"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// keepEnd shortens an action to room cells by dropping its first words, since the last say what happened:
// card_sent_back_to_triage becomes …back_to_triage. If much room is then left, the start of the word
// before goes there, so customer.subscription.deleted becomes subscri…deleted.
func keepEnd(text string, room int) string {
	const separators, leastStart = "._-:/ ", 4
	if draw.Widen(room, text) == room {
		return text
	}
	for rest := text; ; {
		i := strings.IndexAny(rest, separators)
		if i < 0 || i == len(rest)-1 {
			if rest == text {
				return text // its cell cuts the end
			}
			return "…" + rest
		}
		word, after := rest[:i], rest[i+1:]
		switch spare := room - draw.Widen(0, after); {
		case spare > leastStart:
			return styled.Line{styled.Plain(word + "…")}.Truncate(spare).String() + after
		case spare > 0:
			return "…" + after
		}
		rest = after
	}
}

// keepName shortens a board such as owner/repository to room cells by dropping the owner.
func keepName(text string, room int) string {
	if !strings.Contains(text, "/") || draw.Widen(room, text) == room {
		return text
	}
	return path.Base(text)
}
