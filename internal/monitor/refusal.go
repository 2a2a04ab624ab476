package monitor

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	refusalTopic = "newly refused"
	// refusalBookmark says whether the latest monitor of this history refused what nothing verifies.
	refusalBookmark = "refusing"
)

// watchRefusal says which senders will be refused, once a first secret or key has turned refusal on.
// That may be at the start. The alert stays until none is left.
func (m *Monitor) watchRefusal(context.Context) error {
	m.stops.add(m.parts.start(func(ctx context.Context) {
		// These failures cost only an alert, and the parts that must use history report theirs.
		stored, _ := m.History.Bookmark(ctx, refusalBookmark)
		refused := stored == "true"
		var senders []string // seen while nothing was refused, and not yet provided for
		for ctx.Err() == nil {
			changed, refuses := m.config.Secrets.Changed(), m.config.Secrets.Refuses()
			if refuses != refused {
				senders, _ = m.History.UncheckedSenders(ctx)
				_ = m.History.SetBookmark(refusalBookmark, strconv.FormatBool(refuses))
				refused = refuses
			}
			m.alertRefused(slices.DeleteFunc(slices.Clone(senders), func(name string) bool {
				return !refuses || !m.wouldRefuse(ctx, name)
			}))
			select {
			case <-changed:
			case <-ctx.Done():
			}
		}
	}))
	return nil
}

// wouldRefuse reports whether a sender's latest few deliveries would all be refused now. One of them may be a forgery.
func (m *Monitor) wouldRefuse(ctx context.Context, senderName string) bool {
	const few = 5
	seqs, _ := m.History.LatestFrom(ctx, senderName, few)
	for d, err := range m.History.GetEach(ctx, seqs, delivery.Whole) {
		if err != nil {
			continue
		}
		secret.Reveal(&d.Request, d.Sender, m.config.Secrets.Known())
		v := m.config.Senders.ReadStored(d).Verify(sender.KeysOn(m.config.Secrets, d.PublicURL), d.ReceivedAt)
		if v.Verdict.Accepted() || m.allowedBy(d) != "" {
			return false
		}
	}
	return len(seqs) > 0
}

func (m *Monitor) alertRefused(senders []string) {
	if len(senders) == 0 {
		m.config.Status.ClearAlert(refusalTopic)
		return
	}
	m.config.Status.SetAlert(refusalTopic, status.Warning, fmt.Sprintf(
		"Signatures are now checked, so %s will be refused. Add %s, or pass --allow provider:%s.",
		english.WordSeries(senders, "and"), english.PluralWord(len(senders), "its secret", "their secrets"),
		strings.Join(senders, ",")))
}
