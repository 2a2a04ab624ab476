package monitor

import (
	"bytes"
	"context"
	"os"
	"time"

	"github.com/fizztap/fizztap/internal/status"
)

// A changed secret takes effect at the second look that finds it.
const filePoll = 300 * time.Millisecond

func (m *Monitor) watchFiles(context.Context) error {
	if m.config.SecretFiles == nil {
		return nil
	}
	checkSettings := m.settingsChecker()
	m.stops.add(m.parts.start(func(ctx context.Context) {
		for polls := time.Tick(filePoll); ctx.Err() == nil; {
			select {
			case <-polls:
				m.rereadSecretFiles(ctx)
				checkSettings()
			case <-ctx.Done():
			}
		}
	}))
	return nil
}

// settingsChecker returns a function that keeps an alert up while the project's file differs from the one in use.
func (m *Monitor) settingsChecker() func() {
	path := m.config.ProjectFile
	atStart, err := os.ReadFile(path)
	if err != nil {
		return func() {}
	}
	var lastRead os.FileInfo
	return func() {
		info, err := os.Stat(path)
		if err == nil && lastRead != nil && info.Size() == lastRead.Size() && info.ModTime().Equal(lastRead.ModTime()) {
			return
		}
		lastRead = info
		if now, err := os.ReadFile(path); err == nil && bytes.Equal(now, atStart) {
			m.config.Status.ClearAlert(path)
		} else {
			m.config.Status.SetAlert(path, status.Warning,
				path+" has changed. Restart fizztap to use its new settings and senders.")
		}
	}
}
