package compare

import (
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func TestOnTheScreenIDsAndTimestampsComeLastAndDimmed(t *testing.T) {
	r := Values(
		body(`{"id":"a","created":1700000000,"card":{"boardId":1,"seen":"2026-01-01T10:00:00Z","paid":1,`+
			`"due_at":"2026-01-01T10:00:00Z","closed_at":null,"amount":1700000000}}`),
		body(`{"id":"b","created":1700000009,"card":{"boardId":2,"seen":"2026-01-01T10:00:09Z","paid":2,`+
			`"due_at":"2026-02-01T10:00:00Z","closed_at":"2026-01-01T10:00:09Z","amount":1700000009}}`))
	paths := func(lines []styled.Line) (listed string) {
		for _, line := range lines {
			if words := strings.Fields(line.String()); len(words) > 1 && words[0] == "~" {
				listed += " " + strings.TrimPrefix(words[1], ".card")
				if !slices.ContainsFunc(line, func(s styled.Span) bool { return s.Style() != styled.Quiet }) {
					listed += "(dim)"
				}
			}
		}
		return listed
	}
	const want = " .paid .due_at .closed_at .amount .id(dim) .created(dim) .boardId(dim) .seen(dim)"
	if got := paths(r.ScreenLines(0)); got != want {
		t.Errorf("the screen lists%s", got)
	}
	if got := paths(r.Lines(0)); got != " .id .created .boardId .seen .paid .due_at .closed_at .amount" {
		t.Errorf("the command lists%s", got)
	}
}

func TestAURLThatDiffersOnlyByAnIDCountsAsOne(t *testing.T) {
	for after, want := range map[JSON]bool{
		`"https://a1.test/cards/8/notes"`: true, `"https://a1.test/cards/7/edit"`: false,
		`"https://a2.test/cards/7/notes"`: false,
	} {
		if d := (Difference{Path: ".url", Old: `"https://a1.test/cards/7/notes"`, New: after}); d.isIDOrTime() != want {
			t.Errorf("%s is not %v", after, want)
		}
	}
}
