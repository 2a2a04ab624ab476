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
	first := map[*position][]string{}
	for _, b := range f.boards {
		if b.polled || b.start != nil {
			continue
		}
		b.start, f.etag = now, ""
		if !b.addedAt.IsZero() && len(head.Items) > 0 && head.Items[0].CreatedAt.After(b.addedAt) {
			b.start = &position{From: b.addedAt} // these happened while the feed could not be read
		}
		if f.ledger.positionOf(b.ID) == nil {
			first[b.start] = append(first[b.start], b.ID)
		}
	}
	for start, boardIDs := range first {
		f.ledger.setPosition(boardIDs, start)
	}
}

// findNew adds to the ledger the events that are new since each board's position, and advances the positions.
func (f *Follower) findNew(ctx context.Context) (cutAt int, err error) {
	etag, limit := f.etag, maxBacklog
	if slices.ContainsFunc(f.boards, func(b *board) bool { return !b.polled }) {
		etag, limit = "", maxGap
	}
	head, err := f.readHead(ctx, etag)
	if err != nil || head.Unchanged {
		return 0, err
	}
	f.startNewBoards(head)

	var ids []string
	for _, b := range f.boards {
		ids = append(ids, b.ID)
	}
	found := eventRun{events: head.Items}
	from := f.ledger.readFrom(ids)
	if head.More && !head.Items[len(head.Items)-1].CreatedAt.Before(from) {
		s := search{client: f.config.Client, account: f.config.Account, boardIDs: ids, from: from, limit: limit}
		found, err = s.run(ctx)
		if err != nil {
			f.noteRetryAfter(err)
			return 0, err
		}
	}
	f.enqueue(found.events)
	f.ledger.setPosition(ids, f.ledger.earliestOf(ids).after(head, found))
	f.etag = head.ETag
	for _, b := range f.boards {
		b.polled, b.start = true, nil
	}
	switch {
	case f.ledger.trim(maxBacklog):
		return maxBacklog, nil
	case found.cut:
		return limit, nil
	}
	return 0, nil
}

// enqueue adds the new ones among events, which are newest first, to the ledger.
func (f *Follower) enqueue(events []fizzyapi.Activity) {
	// The ledger keeps only the ids of what an earlier run left pending.
	leftOver := f.ledger.takeUnread(func(boardID string) bool { return f.board(boardID) != nil })
	pending := map[string]bool{}
	for _, e := range f.ledger.Pending {
		pending[e.ID] = true
	}
	elsewhere := happenedElsewhere(events, f.boards)
	isNew := map[*position]map[string]bool{}
	newSince := func(p *position, id string) bool {
		if isNew[p] == nil {
			isNew[p] = p.newAmong(events)
		}
		return isNew[p][id]
	}
	for _, a := range slices.Backward(events) {
		b := f.board(a.BoardID)
		if b == nil || !a.HasWebhook() || pending[a.ID] {
			continue
		}
		if !leftOver[a.ID] && (elsewhere[a.ID] || !newSince(f.ledger.positionOf(b.ID), a.ID)) {
			continue
		}
		e := pendingEvent{ID: a.ID, BoardID: b.ID, CreatedAt: a.CreatedAt, activity: &a}
		e.inGap = !b.polled && !newSince(b.start, a.ID)
		if b.source&Webhook != 0 && !e.inGap {
			e.due = time.Now().Add(f.timing.grace)
		}
		f.ledger.Pending = append(f.ledger.Pending, e)
	}
}
