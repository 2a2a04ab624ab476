package richtext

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

// Markdown is [Options.Markdown] with whole addresses.
func Markdown(source, baseURL string, width int) []styled.Line {
	return Options{BaseURL: baseURL, Width: width}.Markdown(source)
}
