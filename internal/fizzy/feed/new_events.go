package feed

import (
	"context"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

const (
	maxGap     = 1000   // events fetched of the gap since the last run
	maxBacklog = 10_000 // events fetched after an outage, or held while history refuses them
)

// readHead reads the first page of the whole account's feed. With every board in it, an event is
// seen on the board where it happens, and is not taken for new when its card moves to a followed one.
func (f *Follower) readHead(ctx context.Context, etag string) (fizzyapi.ActivityPage, error) {
	if time.Now().Before(f.notBefore) {
		return fizzyapi.ActivityPage{}, f.lastErr
	}
	head, err := f.config.Client.Activities(ctx, fizzyapi.ActivityQuery{Account: f.config.Account, Page: 1, ETag: etag})
	f.noteRetryAfter(err)
	return head, err
}

func (f *Follower) noteRetryAfter(err error) {
	f.notBefore, f.lastErr = time.Now().Add(fizzyapi.RetryAfter(err)), err
}

// startNewBoards notes where live events begin on boards that were just added. A board that no earlier run
// followed has no gap.
func (f *Follower) startNewBoards(head fizzyapi.ActivityPage) {
	now := positionAt(head)
	every, everyAt := f.board(EveryBoard.ID), f.ledger.positionOf(EveryBoard.ID)
	first := map[*position][]*board{}
	for _, b := range f.boards {
		if b.polled || b.start != nil {
			continue
		}
		b.start, f.etag = now, ""
		if !b.addedAt.IsZero() && len(head.Items) > 0 && head.Items[0].CreatedAt.After(b.addedAt) {
			b.start = &position{From: b.addedAt} // these happened while the feed could not be read
		}
		switch {
		case f.ledger.positionOf(b.ID) != nil:
		case every != nil && everyAt != nil: // until now it was followed as one of EveryBoard
			b.polled = every.polled
			first[everyAt] = append(first[everyAt], b)
		default:
			first[b.start] = append(first[b.start], b)
		}
	}
	for start, boards := range first {
		f.ledger.setPosition(boards, start)
	}
}

// findNew adds to the ledger the events that are new since each board's position, and advances the positions.
func (f *Follower) findNew(ctx context.Context) (cutAt int, err error) {
	if len(f.boards) == 0 {
		return 0, nil
	}
	etag, limit := f.etag, maxBacklog
	if slices.ContainsFunc(f.boards, func(b *board) bool { return !b.polled }) {
		etag, limit = "", maxGap
	}
	head, err := f.readHead(ctx, etag)
	if err != nil || head.Unchanged {
		return 0, err
	}
	f.startNewBoards(head)
	var fresh []pendingEvent
	found, err := f.readBack(ctx, head)
	if err == nil {
		fresh, err = f.pickNew(ctx, found)
	}
	if err != nil {
		f.noteRetryAfter(err)
		return 0, err
	}
	ids := boardIDs(f.boards)
	f.ledger.replaceUnread(ids, fresh[max(len(fresh)-limit, 0):])
	f.ledger.setPosition(f.boards, f.ledger.earliestOf(ids).after(head, found))
	f.etag = head.ETag
	for _, b := range f.boards {
		b.polled, b.start = true, nil
	}
	switch {
	case f.ledger.trim(maxBacklog):
		return maxBacklog, nil
	case found.cut, len(fresh) > limit:
		return limit, nil
	}
	return 0, nil
}

// readBack reads the feed as far back as the boards need. It reads every board's events, since a card that has left
// took its own along. Only if those are too many does it ask for the followed boards alone.
func (f *Follower) readBack(ctx context.Context, head fizzyapi.ActivityPage) (eventRun, error) {
	ids := boardIDs(f.boards)
	from := f.ledger.readFrom(ids)
	if !head.More || head.Items[len(head.Items)-1].CreatedAt.Before(from) {
		return eventRun{events: head.Items}, nil
	}
	s := search{client: f.config.Client, account: f.config.Account, from: from, limit: f.searchLimit}
	found, err := s.run(ctx)
	if found.cut && f.board(EveryBoard.ID) == nil {
		s.boardIDs = ids
		found, err = s.run(ctx)
	}
	if err != nil || len(found.events) == 0 {
		return found, err
	}
	// A card that moved while the pages were read may show its new board on some of them.
	s.boardIDs, s.from = nil, later(head.Items[0].CreatedAt, found.events[0].CreatedAt)
	latest, err := s.run(ctx)
	known := idsOf(found.events)
	found.meanwhile = slices.DeleteFunc(latest.events, func(a fizzyapi.Activity) bool { return known[a.ID] })
	return found, err
}

// pickNew returns, oldest first, the events that are new to the followed board on which they happened.
func (f *Follower) pickNew(ctx context.Context, found eventRun) (fresh []pendingEvent, err error) {
	pending := map[string]pendingEvent{}
	for _, e := range f.ledger.Pending {
		pending[e.ID] = e
	}
	news := map[*position]map[string]bool{}
	isNew := func(id string, since *position) bool {
		if news[since] == nil {
			news[since] = since.newAmong(found.events)
		}
		return news[since][id]
	}
	finder, aftermaths := boardFinder{Follower: f}, aftermathOf(slices.Concat(found.meanwhile, found.events))
	for _, a := range slices.Backward(found.events) {
		isNewTo := func(b *board) bool { return b != nil && isNew(a.ID, f.ledger.positionOf(b.ID)) }
		var b *board
		switch earlier, isPending := pending[a.ID]; {
		case isPending && earlier.activity == nil: // the ledger keeps only the ids of what an earlier run left
			b = f.board(earlier.BoardID)
		case !isPending && a.HasWebhook() && slices.ContainsFunc(f.boards, isNewTo):
			if b, err = finder.find(ctx, a, aftermaths[a.ID]); err != nil {
				return nil, err
			} else if !isNewTo(b) {
				continue
			}
		}
		if b == nil {
			continue
		}
		e := pendingEvent{ID: a.ID, BoardID: b.ID, CreatedAt: a.CreatedAt, activity: &a, since: aftermaths[a.ID]}
		e.inGap = !b.polled && !isNew(a.ID, b.start)
		if b.source&Webhook != 0 && !e.inGap {
			e.due = time.Now().Add(f.timing.grace)
		}
		fresh = append(fresh, e)
	}
	return fresh, nil
}
