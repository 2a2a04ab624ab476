// Package export turns deliveries from history into test fixtures and source code.
package export

import (
	"context"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export/snippet"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Source is a history to export from, and the settings for the export.
type Source struct {
	History *history.Store
	Senders sender.Table
	Redact  bool
	// Secrets are taken out of the path and headers. A stored delivery still holds any secret that was
	// not known when it arrived.
	Secrets []secret.Secret
}

// Text writes a delivery as indented JSON or as source code. With no format it is the body that a fixture would hold.
func (s Source) Text(ctx context.Context, d *delivery.Delivery, format snippet.Format) ([]byte, redact.Report, error) {
	redactor, err := s.redactorFor(ctx, []int64{d.Seq}, func(int) {})
	if err != nil {
		return nil, redact.Report{}, err
	}
	m, report, err := s.forSharing(d, redactor)
	switch {
	case err != nil:
		return nil, report, err
	case format == "":
		return m.Body, report, nil
	}
	text, err := snippet.Write(format, m, time.Now())
	return []byte(text), report, err
}

// forSharing returns a delivery signed with the public test secret, and redacted unless redactor is nil.
// It signs here because only the stored delivery says which header an unknown sender signs in.
func (s Source) forSharing(d *delivery.Delivery, redactor *redact.Redactor) (*sender.Message, redact.Report, error) {
	var report redact.Report
	if err := d.CheckBodyKept(); err != nil {
		return nil, report, err
	}
	m := s.Senders.ReadStored(d)
	m.Header = m.Header.Clone()
	secret.Conceal(&m.Request, s.Secrets)
	var r delivery.Request
	var err error
	if redactor != nil {
		r, report, err = redactor.Redact(m, time.Now())
	} else {
		r, err = redact.Public(m, time.Now())
	}
	if err != nil {
		return nil, report, fmt.Errorf("delivery %d: %w", d.Seq, err)
	}
	return m.Replace(r), report, nil
}
