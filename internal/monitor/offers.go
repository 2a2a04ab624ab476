package monitor

import (
	"context"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

// AcceptKey trusts the key that a handshake offered, and says in a sentence what came of that.
func (m *Monitor) AcceptKey(ctx context.Context, seq int64) (string, error) {
	verified, _, err := m.receiver.AcceptKey(ctx, seq)
	m.public.warnIfOpen()
	return fmt.Sprintf("Key accepted until you quit: %s now verified. To keep it: fizztap accept %d >> .env",
		delivery.Count(verified), seq), err
}

// RecordAcceptance is AcceptKey for another process, which reaches the monitor only through its history.
func RecordAcceptance(store *history.Store, seq int64) error {
	return store.SetBookmark(acceptanceOf(seq), "accepted")
}

func acceptanceOf(seq int64) string { return fmt.Sprintf("key offered by %d", seq) }

func (m *Monitor) watchOffers(context.Context) error {
	m.stops.add(m.parts.start(func(ctx context.Context) {
		for ctx.Err() == nil {
			changed := m.config.Secrets.Changed()
			var again <-chan time.Time // history is polled only while an offer waits
			if len(m.config.Secrets.Offers()) > 0 {
				again = time.After(250 * time.Millisecond)
				changed = nil
			}
			select {
			case <-changed:
			case <-again:
				m.acceptRecorded(ctx)
			case <-ctx.Done():
			}
		}
	}))
	return nil
}

func (m *Monitor) acceptRecorded(ctx context.Context) {
	for _, offer := range m.config.Secrets.Offers() {
		// A failure to read is tried again at the next poll.
		if recorded, _ := m.History.Bookmark(ctx, acceptanceOf(offer.Seq)); recorded == "" {
			continue
		}
		if said, err := m.AcceptKey(ctx, offer.Seq); err == nil {
			m.config.Status.Notify(status.Info, said)
		} else if ctx.Err() == nil {
			m.config.Status.Notify(status.Failure, err.Error())
		}
	}
}
