package cli

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/tui"
	"github.com/fizztap/fizztap/tunnel"
)

func (a *app) showScreen(m *monitor.Monitor, config monitor.Config, f *monitorFlags) error {
	if a.projectWarning != "" {
		a.Notice(a.projectWarning)
	}
	in, out, theme := a.Screen()
	captures := screenCaptures{m, f.dir}
	err := tui.Run(m.Context(), tui.Config{
		In: in, Out: out, Theme: theme, Mouse: f.mouse, ProjectFile: config.ProjectFile,
		History: m.History, Status: config.Status, Secrets: config.Secrets, Filter: f.query,
		Address: m.Address, Demo: config.Demo,
		Senders: config.Senders, App: m.App, Forwarder: m.Forwarder,
		AddSecret: m.AddSecret, RemoveSecret: m.RemoveSecret, AcceptKey: m.AcceptKey,
		AllowQuery: m.AllowQuery, Allow: m.Allow,
		SaveAll: captures.saveAll, CopyAs: captures.copyAs,
		Fizzy:       newScreenFizzy(m.Fizzy),
		TunnelKinds: tunnel.Kinds(), SetTunnel: m.SetTunnel,
	})
	// The screen has gone, so what the parts say as they stop goes to stderr.
	config.Status.Read()
	stopNotices := m.Go(func(ctx context.Context) { a.followNotices(ctx, config.Status) })
	m.Stop()
	stopNotices()
	if err != nil {
		return fmt.Errorf("the UI stopped: %w; --json works without a terminal", err)
	}
	return nil
}
