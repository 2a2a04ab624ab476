package cli

import (
	"context"
	"fmt"
	"sync"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export"
	"github.com/fizztap/fizztap/internal/export/snippet"
	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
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

// screenCaptures saves and copies deliveries for the UI's w, W and Y keys.
type screenCaptures struct {
	monitor *monitor.Monitor
	dir     string
}

func (c screenCaptures) source(redact bool) export.Source {
	signer := c.monitor.App.Signer
	return export.Source{History: c.monitor.History, Senders: signer.Senders, Redact: redact, Secrets: signer.All()}
}

func (c screenCaptures) saveAll(ctx context.Context, seqs []int64, redact bool) (string, error) {
	outcome, err := c.source(redact).Save(ctx, c.dir, seqs, export.Watcher{})
	if err != nil {
		return "", err
	}
	return outcome.Describe()
}

func (c screenCaptures) copyAs(
	ctx context.Context, d *delivery.Delivery, name string, redact bool,
) (text []byte, caution string, err error) {
	format, err := snippet.ParseFormat(name)
	if err != nil {
		return nil, "", err
	}
	text, report, err := c.source(redact).Text(ctx, d, format)
	if len(report.Leftovers) > 0 {
		caution = report.Advice()
	}
	return text, caution, err
}

// screenFizzy gives the monitor's connection to the UI, which knows a board only by what it shows.
type screenFizzy struct {
	*fizzy.Connection

	mu     sync.Mutex
	listed map[tui.FizzyBoard]fizzyapi.Board
}

func newScreenFizzy(c *fizzy.Connection) *screenFizzy {
	return &screenFizzy{Connection: c, listed: map[tui.FizzyBoard]fizzyapi.Board{}}
}

func (s *screenFizzy) Boards(ctx context.Context, token string) (shown []tui.FizzyBoard, err error) {
	boards, err := s.Connection.Boards(ctx, token)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, b := range boards {
		choice := tui.FizzyBoard{ID: b.ID, Name: b.Name, Account: b.Account.Name, Admin: b.Account.Admin}
		shown, s.listed[choice] = append(shown, choice), b
	}
	return shown, err
}

func (s *screenFizzy) Watch(ctx context.Context, choice tui.FizzyBoard) error {
	return s.Connection.Watch(ctx, s.board(choice))
}

func (s *screenFizzy) Register(ctx context.Context, choice tui.FizzyBoard) error {
	return s.Connection.Register(ctx, s.board(choice))
}

func (s *screenFizzy) board(choice tui.FizzyBoard) fizzyapi.Board {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.listed[choice]
}
