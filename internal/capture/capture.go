// Package capture turns deliveries from history into test fixtures.
package capture

import (
	"fmt"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/secret"
)

// Saved is a fixture that has been written.
type Saved struct {
	Path         string
	HasAddresses bool // it holds email addresses, and was not redacted
}

// Options say how to save.
type Options struct {
	Dir    string
	Redact bool
	// Secrets are taken out of the path and headers, which hold any that was not known when the delivery arrived.
	Secrets []secret.Secret
}

// Save writes a delivery as a fixture, signed with the public test secret.
func Save(d *delivery.Delivery, o Options) (saved Saved, err error) {
	if err := d.CheckBodyKept(); err != nil {
		return saved, err
	}
	m := provider.ReadStored(d)
	m.Header = m.Header.Clone()
	secret.Conceal(&m.Request, o.Secrets)
	// Signed here, where it is known which header an unknown sender signs in.
	r, err := m.Sign(m.TestSecret(), time.Now())
	f := fixtures.Fixture{Method: r.Method, Path: r.Path, Header: r.Header, Body: r.Body, Secret: m.TestSecret()}
	if err == nil && o.Redact {
		f, err = fixtures.Redact(f)
	}
	if err != nil {
		return saved, fmt.Errorf("delivery %d: %w", d.Seq, err)
	}
	if saved.Path, err = fixtures.Save(o.Dir, f); err != nil {
		return saved, fmt.Errorf("cannot save delivery %d under %s (%w): choose another folder with --dir", d.Seq, o.Dir, err)
	}
	saved.HasAddresses = !o.Redact && redact.HasAddresses(d.Request)
	return saved, nil
}

// SaveAndDescribe is Save for the UI, which shows one sentence.
func SaveAndDescribe(d *delivery.Delivery, o Options) (string, error) {
	saved, err := Save(d, o)
	text := "Saved " + saved.Path + "."
	switch {
	case o.Redact:
		text = "Saved " + saved.Path + ", redacted. Read it before you commit it."
	case saved.HasAddresses:
		text += " It holds email addresses: W saves it redacted."
	}
	if d.Failed() {
		text += " It failed verification, so anyone may have written it."
	}
	return text, err
}
