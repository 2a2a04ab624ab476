package feed

import (
	"context"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

// boardFinder tells on which followed board an event happened, and so which webhook would have carried it.
// A moved card takes its events to its new board, and the move gives the old one only by the name that it had then.
type boardFinder struct {
	*Follower
	listed []fizzyapi.Board // the account's boards as they are now, once a name has needed them
}

// find returns nil for a board that is not followed.
func (f *boardFinder) find(ctx context.Context, a fizzyapi.Activity, since aftermath) (b *board, err error) {
	name := since.oldBoard
	if name == "" {
		return f.covering(a.BoardID), nil
	}
	for _, b := range f.boards {
		if b.Name == name || f.ledger.Names[b.ID] == name {
			return b, nil
		}
	}
	if f.listed == nil {
		if f.listed, err = f.config.Client.Boards(ctx, f.config.Account); err != nil {
			return nil, err
		}
	}
	renamed := ""
	for _, now := range f.listed {
		if now.Name == name {
			return f.covering(now.ID), nil
		}
		if f.board(now.ID) != nil && now.Name != f.ledger.Names[now.ID] {
			renamed = now.ID
		}
	}
	// No board has the name. A followed one that was renamed may have had it in between, and one event too many
	// is better than one lost.
	return f.covering(renamed), nil
}
