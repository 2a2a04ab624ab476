package testkit

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// Generated fails unless a page of the manual is what the code makes of it.
// With UPDATE_DOCS=1 it writes the page instead.
func Generated(tb testing.TB, path, want string) {
	tb.Helper()
	if os.Getenv("UPDATE_DOCS") != "" {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			tb.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		tb.Errorf("%s has drifted from the code (%v): run UPDATE_DOCS=1 go test ./tui ./internal/cli", path, err)
	}
}

var generatedPart = regexp.MustCompile(`(?s)(<!-- generated: (\w+) -->\n).*?<!-- end -->`)

// GeneratedParts is Generated for a page of which only the marked parts come from the code. write makes one by name.
func GeneratedParts(tb testing.TB, path string, write func(part string) string) {
	tb.Helper()
	page, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	text := strings.ReplaceAll(string(page), "\r\n", "\n")
	if !generatedPart.MatchString(text) {
		tb.Fatalf("%s has no generated part", path)
	}
	Generated(tb, path, generatedPart.ReplaceAllStringFunc(text, func(part string) string {
		found := generatedPart.FindStringSubmatch(part)
		return found[1] + write(found[2]) + "<!-- end -->"
	}))
}
