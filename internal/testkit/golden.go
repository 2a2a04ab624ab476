package testkit

import (
	"os"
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
