package feed

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

// EveryBoard stands, in Follow, for all boards of the account that are not followed by their own id,
// such as those that are created later.
var EveryBoard = fizzyapi.Board{ID: "all"}

type board struct {
	fizzyapi.Board
	source Source
	// Until a board's first poll succeeds, start tells the gap since the last run from what is live.
	polled bool
	start  *position
	// If the feed could not be read when the board was added, this is when that was, by Fizzy's clock.
	addedAt time.Time
}

// Follow adds boards, or takes their new names. Events are live from now on, and those since the last run that
// followed a board are its gap. It fails only for a cause that will not pass, such as an install with no feed.
func (f *Follower) Follow(ctx context.Context, boards []fizzyapi.Board, source Source) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	head, err := f.readHead(ctx, "")
	if err != nil && !fizzyapi.Temporary(err) {
		return err
	}
	var addedAt time.Time
	if err != nil {
		addedAt = f.config.Client.LastAnswered()
	}
	for _, b := range boards {
		if known := f.board(b.ID); known != nil {
			known.Board, known.source = b, known.source|source
			continue
		}
		f.boards = append(f.boards, &board{Board: b, source: source, addedAt: addedAt})
	}
	f.boardsChanged()
	if err == nil {
		f.startNewBoards(head)
		_ = f.ledger.save() // the poll that follows tries again, and reports a failure
	}
	return nil
}

// Unfollow drops a board. It keeps its position, so it has a gap if it is followed again.
func (f *Follower) Unfollow(boardID string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.boards = slices.DeleteFunc(f.boards, func(b *board) bool { return b.ID == boardID })
	f.boardsChanged()
}

func (f *Follower) boardsChanged() {
	f.ledger.Fetching = nil
	for _, b := range f.boards {
		if f.config.CatchUp || b.source&Watched != 0 {
			f.ledger.Fetching = append(f.ledger.Fetching, b.ID)
		}
	}
	select {
	case f.wake <- struct{}{}:
	default:
	}
}

// board returns nil for one that is not followed by its own id.
func (f *Follower) board(id string) *board {
	if i := slices.IndexFunc(f.boards, func(b *board) bool { return b.ID == id }); i >= 0 {
		return f.boards[i]
	}
	return nil
}

// covering returns what a board's events are followed as: the board itself, EveryBoard, or nil.
func (f *Follower) covering(id string) *board { return cmp.Or(f.board(id), f.board(EveryBoard.ID)) }

func boardIDs(boards []*board) (ids []string) {
	for _, b := range boards {
		ids = append(ids, b.ID)
	}
	return ids
}
