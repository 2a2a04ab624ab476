package rawtext

import (
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/styled"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties()
	m.Run()
}

func texts(lines []styled.Line) []string {
	return strings.Split(styled.Theme{}.Paint(lines...), "\n")[:len(lines)]
}

func expectRows(t *testing.T, got []styled.Line, want ...string) {
	t.Helper()
	if rows := texts(got); !slices.Equal(rows, want) {
		t.Errorf("\n got %q\nwant %q", rows, want)
	}
}

// checkSafeAndFitting fails unless the lines fit and paint as text and our own styling.
func checkSafeAndFitting(t testkit.Failer, lines []styled.Line, width int) {
	for _, line := range lines {
		if width > 0 && line.Width() > max(width, styled.WidestGrapheme) {
			t.Fatalf("%q is wider than %d", line, width)
		}
		testkit.CheckPainted(t, styled.DarkTheme().Paint(line), line.String())
	}
}
