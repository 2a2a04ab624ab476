package monitor

import (
	"context"
	"slices"
	"strconv"

	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// concealEarlier takes each secret that this run starts with out of the deliveries that came before it.
func (m *Monitor) concealEarlier(context.Context) error {
	m.stops.add(m.parts.start(func(ctx context.Context) {
		if err := m.concealThrough(ctx, m.StartSeq); err != nil && ctx.Err() == nil {
			m.config.Status.Notify(status.Failure, "Secrets were not taken out of earlier deliveries: "+err.Error())
		}
	}))
	return nil
}

// concealThrough notes in history how far each secret has been taken out, so that no delivery is read for it twice.
func (m *Monitor) concealThrough(ctx context.Context, last int64) error {
	secrets := slices.DeleteFunc(slices.Clone(m.config.Secrets.All()), func(s secret.Secret) bool {
		return len(s.Trimmed()) < secret.Distinctive || s.Origin == secret.Issued || s.Removable()
	})
	span := history.Span{After: last, Through: last}
	for _, s := range secrets {
		stored, _ := m.History.Bookmark(ctx, concealedBookmark(s))
		done, _ := strconv.ParseInt(stored, 10, 64) // without a bookmark, it starts from the first
		span.After = min(span.After, done)
	}
	if span.After == last {
		return nil
	}
	err := m.receiver.ConcealEarlier(ctx, span, secrets)
	for i := 0; i < len(secrets) && err == nil; i++ {
		err = m.History.SetBookmark(concealedBookmark(secrets[i]), strconv.FormatInt(last, 10))
	}
	return err
}

func concealedBookmark(s secret.Secret) string { return "concealed " + s.Fingerprint() }
