package tui

import (
	"testing"

	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestNothingIsLostAtAnyUsualWidth(t *testing.T) {
	m := header{Secrets: &secret.Keyring{}, ProjectFile: "../fizztap.toml"}
	m.Update(catalog.Counts{Fetched: 3, Unchecked: 1200, Failed: 2})
	m.Update(message.Status{URL: "http://127.0.0.1:4747", Snapshot: status.Snapshot{
		Tunnel: status.Tunnel{State: status.Down},
		Feed:   status.Feed{State: status.Up, Boards: make([]string, 58)},
		Alerts: []status.Notice{{Text: "Disk full"}},
		Open:   []string{"/oauth", "/install"}, Passed: 7,
	}})
	for width := 80; width < 200; width++ {
		uitest.Shows(t, uitest.Text(m.View(width)), "http://127.0.0.1:4747", "tunnel down", "Press s to add one.",
			"1,200 unchecked", "✗ 2 failed", "Disk full", "../fizztap.toml", "3 fetched", "watching 58 boards",
			"Open to the internet: /oauth, /install (7 passed")
	}
}
