package connect

import (
	"context"
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// Fizzy connects boards to the running monitor.
type Fizzy interface {
	HasToken() bool
	// Boards lists the boards that a token can see, and keeps the token for the
	// other calls if it works. An empty token means the one already held.
	Boards(ctx context.Context, token string) ([]Board, error)
	// Watch starts reading the board's activity feed.
	Watch(ctx context.Context, board Board) error
	// Register adds a webhook to the board, with a tunnel if there is no public URL.
	Register(ctx context.Context, board Board) error
	// PullMissed fetches the events that were missed, and returns a sentence about them.
	PullMissed(ctx context.Context) (string, error)
}

// Board is a board in Fizzy.
type Board struct {
	ID, Name, Account string
	Admin             bool // the token's user may add webhooks to it
}

func (m *Model) connectBoard() tea.Msg {
	switch {
	case m.Demo:
		return message.Info("The demo connects to nothing. Start fizztap without --demo.")
	case m.Fizzy.HasToken():
		return m.listBoards("")
	}
	return m.askToken(nil)
}

func (m *Model) askToken(problem error) tea.Msg {
	return &prompt.Text{
		Label: "Fizzy token:", Masked: true, Problem: problem,
		Hint: "Make one in Fizzy under your profile, API, Personal access tokens. " +
			"Read is enough to watch a board. It is kept in memory only. " +
			"For a self-hosted Fizzy, set FIZZY_API_URL first.",
		Submit: func(token string) (tea.Msg, error) {
			if token == "" {
				return nil, errors.New("paste the token, or press esc")
			}
			return m.listBoards(token), nil
		},
	}
}

func (m *Model) listBoards(token string) message.Task {
	return message.Task{Label: "Asking Fizzy for your boards", HoldsKeys: true, Run: func() tea.Msg {
		boards, err := m.Fizzy.Boards(m.ctx, token)
		switch {
		case fizzyapi.Temporary(err): // another token would not help
			return message.Error(err)
		case err != nil:
			return m.askToken(err)
		case len(boards) == 0:
			return m.askToken(errors.New("that token can see no boards: paste another, or press esc"))
		}
		return m.pickBoard(boards)
	}}
}

func (m *Model) pickBoard(boards []Board) tea.Msg {
	severalAccounts := slices.ContainsFunc(boards, func(b Board) bool { return b.Account != boards[0].Account })
	choices := make([]prompt.Choice, len(boards))
	for i, board := range boards {
		choices[i] = prompt.Choice{Label: board.Name, Msg: m.pickMethod(board)}
		if severalAccounts {
			choices[i].Note, choices[i].Keywords = board.Account, board.Account
		}
	}
	return &prompt.Picker{Title: "Connect a Fizzy board", Choices: choices}
}

// pickMethod asks only an admin, as nobody else can add a webhook.
func (m *Model) pickMethod(board Board) tea.Msg {
	watch := message.Task{Label: "Connecting to " + board.Name, Run: func() tea.Msg {
		err := m.Fizzy.Watch(m.ctx, board)
		return message.Result("Watching "+board.Name+". Add or move a card there, and it shows here.", err)
	}}
	if !board.Admin {
		return watch
	}
	register := message.Task{Label: "Adding a webhook to " + board.Name, Run: func() tea.Msg {
		if err := m.Fizzy.Register(m.ctx, board); err != nil {
			return message.Error(err)
		}
		return nil // the monitor says when the webhook is live
	}}
	return &prompt.Picker{Title: "Connect " + board.Name, Choices: []prompt.Choice{
		{Label: "Watch its activity", Note: "no tunnel; events are fetched, not signed", Msg: watch},
		{Label: "Register a webhook", Note: "real deliveries; opens a tunnel to this monitor", Msg: register},
	}}
}

func (m *Model) pullMissed() tea.Msg {
	return message.Task{Label: "Fetching missed events", Run: func() tea.Msg {
		return message.Result(m.Fizzy.PullMissed(m.ctx))
	}}
}
