package cli

import (
	"context"
	"sync"

	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/tui"
)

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
