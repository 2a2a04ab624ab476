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

// Source is a history, and how its deliveries are to leave it.
type Source struct {
	History *history.Store
	Senders sender.Table
	Redact  bool
	// Secrets are taken out of the path and headers, which hold any that was not known when the delivery arrived.
	Secrets []secret.Secret
}

// Text writes a delivery as indented JSON or as source code. With no format it is the body that a fixture would hold.
func (s Source) Text(ctx context.Context, d *delivery.Delivery, format snippet.Format) ([]byte, redact.Report, error) {
	redactor, err := s.redactorFor(ctx, []int64{d.Seq}, func(int) {})
	if err != nil {
		return nil, redact.Report{}, err
	}
	m, report, err := s.public(d, redactor)
	switch {
	case err != nil:
		return nil, report, err
	case format == "":
		return m.Body, report, nil
	}
	text, err := snippet.Write(format, m, time.Now())
	return []byte(text), report, err
}

// public signs a delivery here, where it is known which header an unknown sender signs in. redactor may be nil.
func (s Source) public(d *delivery.Delivery, redactor *redact.Redactor) (_ *sender.Message, report redact.Report, err error) {
	if err := d.CheckBodyKept(); err != nil {
		return nil, report, err
	}
	m := s.Senders.ReadStored(d)
	m.Header = m.Header.Clone()
	secret.Conceal(&m.Request, s.Secrets)
	var r delivery.Request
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
