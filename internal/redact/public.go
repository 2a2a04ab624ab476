package redact

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

var proxyHeader = regexp.MustCompile(`(?i)^(x-forwarded-|x-original-|x-real-ip$|forwarded$|via$|cdn-loop$|` +
	`true-client-ip$|cf-|ngrok-|tailscale-|x-pinggy-)`)

// Public returns a request as fixtures and snippets hold it: signed with the public test secret, with the
// query's credentials masked, without credential, proxy and hop-by-hop headers, and with one value for each header.
func Public(m *sender.Message, at time.Time) (delivery.Request, error) {
	r, offeredIn := WithoutOfferedKey(m, m.TestSecret())
	r.Path = delivery.ReplaceConcealed(r.Path, m.TestSecret())
	// Queries are masked before signing, as a signature may cover the URL or be a token in it.
	r.Path, r.Header = MaskQuery(r.OriginPath(), m.TestSecret()), r.Header.Clone()
	for _, values := range r.Header {
		for i, value := range values {
			values[i] = MaskQuery(value, m.TestSecret()) // a proxy may repeat the URL
		}
	}
	signed, err := m.Replace(r).SentTo(nil).Sign(m.TestSecret(), timeToSign(m, at))
	if err != nil {
		return delivery.Request{}, err
	}
	public, signatureHeader := http.Header{}, m.Signing().Header
	for name, values := range delivery.EndToEnd(signed.Header) {
		private := m.Senders.IsCredential(name) || proxyHeader.MatchString(name) ||
			slices.ContainsFunc(signed.Header[name], delivery.HasConcealed)
		if !private || strings.EqualFold(name, signatureHeader) || name == offeredIn {
			public[name] = []string{strings.Join(values, ", ")}
		}
	}
	signed.Header = public
	return signed, nil
}

// timeToSign keeps a time that is in the body, so that no more of the body changes than must.
func timeToSign(m *sender.Message, at time.Time) time.Time {
	if signing := m.Signing(); signing.Place.InBody() && !signing.Time.IsZero() {
		return signing.Time
	}
	return at
}

// WithoutOfferedKey replaces the signing key that a sender offers in a handshake. If a header held
// the key, it returns that header's name: the header must stay, or the handshake is not recognised.
func WithoutOfferedKey(m *sender.Message, with string) (r delivery.Request, header string) {
	r = m.Request
	if !m.IsHandshake() {
		return r, ""
	}
	r.Body = m.BodyWithoutOfferedKey(with)
	if answer := m.Answer(sender.Verification{Verdict: delivery.Verified}); answer != nil {
		for name := range answer.Header {
			if m.Senders.IsCredential(name) {
				r.Header, header = r.Header.Clone(), name
				r.Header.Set(name, with)
			}
		}
	}
	return r, header
}
