package cli

import (
	"context"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export"
	"github.com/fizztap/fizztap/internal/export/snippet"
	"github.com/fizztap/fizztap/internal/monitor"
)

// screenCaptures saves and copies deliveries for the UI's w, W and Y keys.
type screenCaptures struct {
	monitor *monitor.Monitor
	dir     string
}

func (c screenCaptures) source(redact bool) export.Source {
	signer := c.monitor.App.Signer
	return export.Source{History: c.monitor.History, Senders: signer.Senders, Redact: redact, Secrets: signer.All()}
}

func (c screenCaptures) saveAll(ctx context.Context, seqs []int64, redact bool) (string, error) {
	outcome, err := c.source(redact).Save(ctx, c.dir, seqs, export.Watcher{})
	if err != nil {
		return "", err
	}
	return outcome.Describe()
}

func (c screenCaptures) copyAs(
	ctx context.Context, d *delivery.Delivery, name string, redact bool,
) (text []byte, caution string, err error) {
	format, err := snippet.ParseFormat(name)
	if err != nil {
		return nil, "", err
	}
	text, report, err := c.source(redact).Text(ctx, d, format)
	if len(report.Leftovers) > 0 {
		caution = report.Advice()
	}
	return text, caution, err
}
