// Package tui is the terminal UI. It reads history as any other reader does,
// so nothing that it does can delay a sender.
//
// [Config] holds types from fizztap's internal packages, so another module cannot fill it in.
//
// This package routes, lays out, and draws the header and the footer. The larger components are under internal,
// and talk through the types in internal/message.
//
// To add a key, add a keymap.Bind line beside the others in the component that it acts
// on: list, pane, share, replay or connect. Help, the : list and docs/reference/keys.md follow from it.
//
// To add a pane, give it a package with Update and View, add it to newModel, and
// place it in layout.go. If it has keys, add them to componentKeys and helpSections.
package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/connect"
)

// Config is what the UI shows, and what its keys act on. The functions are called
// off the update loop, and one that is nil hides its key.
type Config struct {
	In, Out     *os.File
	Theme       styled.Theme
	History     *history.Store
	Status      *status.Reporter
	Secrets     *secret.Keyring
	Senders     sender.Table
	Filter      filter.Query
	Address     forward.Target // the receiver's
	Demo        bool
	Mouse       bool   // take the wheel and clicks, at the cost of selecting text
	ProjectFile string // the project's file, as the header should name it

	App       forward.App
	Forwarder *forward.Forwarder

	// These return a sentence about what they did.
	AddSecret    func(ctx context.Context, value string) (string, error)
	RemoveSecret func(ctx context.Context, source string) (string, error)
	// AcceptKey trusts the key that the handshake with this number offered.
	AcceptKey func(ctx context.Context, seq int64) (string, error)
	Save      func(d *delivery.Delivery, redact bool) (string, error)
	// Without SaveAll, Save is called for each marked row.
	SaveAll func(ctx context.Context, seqs []int64, redact bool) (string, error)

	// AllowQuery makes the query that would accept deliveries like a refused one, and Allow starts accepting them.
	AllowQuery func(*delivery.Delivery) (filter.Query, error)
	Allow      func(filter.Query) string
	// CopyAs writes a delivery as json, go, ruby, js or python. A caution is shown once it is copied.
	CopyAs func(
		ctx context.Context, d *delivery.Delivery, format string, redact bool,
	) (text []byte, caution string, err error)

	Fizzy Fizzy

	TunnelKinds []string
	// SetTunnel opens a tunnel in place of the present one. An empty kind only closes.
	SetTunnel func(kind string) error
}

// Fizzy connects boards to the running monitor, for the keys B and p.
type Fizzy = connect.Fizzy

// FizzyBoard has an ID, a Name and an Account, and Admin if the token's user may add webhooks to it.
type FizzyBoard = connect.Board

// check names the fields that the UI cannot do without.
func (c Config) check() error {
	var missing []string
	for name, isSet := range map[string]bool{
		"In": c.In != nil, "Out": c.Out != nil, "History": c.History != nil, "Status": c.Status != nil,
		"Secrets": c.Secrets != nil, "App": c.App.History != nil, "Forwarder": c.Forwarder != nil,
	} {
		if !isSet {
			missing = append(missing, name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	slices.Sort(missing)
	return fmt.Errorf("tui.Config is missing %s", strings.Join(missing, ", "))
}

// Run shows the UI until the user quits or ctx ends, and leaves the terminal as it found it.
func Run(ctx context.Context, config Config) error {
	if err := config.check(); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	m, err := newModel(ctx, config)
	if err != nil {
		return err
	}
	// Signals are the caller's. The painter draws, so Bubble Tea's own timer is as slow as it can be.
	options := []tea.ProgramOption{
		tea.WithAltScreen(), tea.WithOutput(config.Out), tea.WithoutSignalHandler(), tea.WithFPS(1),
	}
	if config.Mouse {
		options = append(options, tea.WithMouseCellMotion())
	}
	if term.IsTerminal(int(config.In.Fd())) { // otherwise Bubble Tea opens the terminal itself
		options = append(options, tea.WithInput(config.In))
	}
	program := tea.NewProgram(&painter{Model: m, out: config.Out}, options...)
	context.AfterFunc(ctx, program.Quit)
	_, err = program.Run()
	// Reading fails when the terminal goes away, which can come just before its SIGHUP.
	if ctx.Err() != nil || errors.Is(err, syscall.EIO) {
		return nil
	}
	return err
}
