package monitor

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// concealEarlier takes each secret that this run starts with out of the deliveries that came before it.
// History notes how far each has been taken out, or every start would read the whole run before it again.
func (m *Monitor) concealEarlier(context.Context) error {
	secrets := slices.DeleteFunc(slices.Clone(m.config.Secrets.All()), func(s secret.Secret) bool {
		return len(s.Trimmed()) < secret.Distinctive || s.Origin == secret.Issued || s.Removable()
	})
	m.stops.add(m.parts.start(func(ctx context.Context) {
		if err := m.concealThrough(ctx, secrets, m.StartSeq); err != nil {
			if ctx.Err() == nil {
				m.config.Status.Notify(status.Failure, "Secrets were not taken out of earlier deliveries: "+err.Error())
			}
			return
		}
		<-ctx.Done() // until then, each delivery is concealed as it comes, for as long as the secret stays
		if state, err := m.History.State(context.Background()); err == nil {
			stayed := slices.DeleteFunc(secrets, m.config.Secrets.HasLeft)
			_ = m.markConcealed(stayed, state.LastSeq) // it only saves work
		}
	}))
	return nil
}

func (m *Monitor) concealThrough(ctx context.Context, secrets []secret.Secret, last int64) error {
	span := history.Span{After: last, Through: last}
	for _, s := range secrets {
		stored, _ := m.History.Bookmark(ctx, concealedBookmark(s))
		done, _ := strconv.ParseInt(stored, 10, 64) // without a bookmark, it starts from the first
		span.After = min(span.After, done)
	}
	if span.After == last {
		return nil
	}
	if err := m.receiver.ConcealEarlier(ctx, span, secrets); err != nil {
		return err
	}
	return m.markConcealed(secrets, last)
}

func (m *Monitor) markConcealed(secrets []secret.Secret, through int64) (err error) {
	for _, s := range secrets {
		err = cmp.Or(err, m.History.SetBookmark(concealedBookmark(s), strconv.FormatInt(through, 10)))
	}
	return err
}

func concealedBookmark(s secret.Secret) string { return "concealed " + s.Fingerprint() }
