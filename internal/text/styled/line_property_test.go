package styled

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
)

// anyLine has a style of its own for each span, as that is where a terminal splits too.
var anyLine = rapid.Map(rapid.SliceOfN(testkit.AwkwardText, 0, 4), func(parts []string) Line {
	var line Line
	for i, part := range parts {
		line = append(line, Style{Color: Blue + Color(i)}.Link(part, "https://example.com/"+part))
	}
	return line
})

func TestFitAgreesWithBubbleTea(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line, width := anyLine.Draw(t, "line"), rapid.IntRange(-2, 60).Draw(t, "width")
		if got := ansi.StringWidth(DarkTheme().Paint(line)); got != line.Width() {
			t.Fatalf("%q takes %d cells, not %d", line, got, line.Width())
		}
		if got := line.Fit(width); got.Width() != max(width, 0) {
			t.Fatalf("%q is not %d wide", got, width)
		}
	})
}

func TestWrapDropsOnlySpaces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		prefix, line := anyLine.Draw(t, "prefix"), anyLine.Draw(t, "line")
		width := rapid.IntRange(-2, 60).Draw(t, "width")
		rows := Hang(prefix, []Line{line}, width)
		for _, row := range rows {
			if width > 0 && row.Width() > max(width, WidestGrapheme) {
				t.Fatalf("%q is wider than %d", row, width)
			}
			testkit.CheckPainted(t, DarkTheme().Paint(row), row.String())
		}
		got, want := strings.Join(texts(rows), ""), prefix.String()+line.String()
		if strings.ReplaceAll(got, " ", "") != strings.ReplaceAll(want, " ", "") {
			t.Fatalf("%q became %q", want, texts(rows))
		}
	})
}

func TestHighlightChangesOnlyStyle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := anyLine.Draw(t, "line")
		needle := rapid.SampledFrom([]string{"E", "💻", "\u0301", " ", "本語"}).Draw(t, "needle")
		got, found := highlight(line, needle, bold)
		missed := !found && strings.Contains(line.String(), needle)
		if got.String() != line.String() || got.Width() != line.Width() || missed {
			t.Fatalf("%q became %q (%v)", line, got, found)
		}
	})
}
