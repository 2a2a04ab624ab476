package signature

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// The sentences for a signature that no near miss explains. They claim only what was seen.

func (d *diagnoser) unsigned() string {
	place := d.scheme.Place(d.request)
	missing := "nothing in " + place.String()
	switch {
	case d.sender.Unknown:
		missing = "no header that holds a signature"
	case place.Kind == selector.Header && !place.In(d.request):
		missing = "no " + place.Name + " header"
	}
	return "A secret is set, but the request has " + missing + ". " +
		"Give the sender the secret and check that no proxy drops the header."
}

// uncheckable says which part of the signed text is missing or unreadable. It is empty if none is.
func (d *diagnoser) uncheckable() string {
	part := d.scheme.missing(d.request, d.claim)
	if part != "" {
		return fmt.Sprintf("The signature cannot be checked, because %s is missing. "+
			"Check that no proxy drops it.", part)
	}
	if d.scheme.unreadableTime(d.claim) {
		return "The signature cannot be checked, because its timestamp cannot be read. " +
			"Send the time in " + d.scheme.unitName() + "."
	}
	return ""
}

func (d *diagnoser) cutOff() string {
	s, place := d.scheme, d.scheme.Place(d.request)
	switch {
	case d.receivedAny(s.algorithm):
		return ""
	case d.sender.Unknown:
		return fmt.Sprintf("%s holds no digest that fizztap can read: "+
			"the scheme is unknown, and may be of another kind. %s", place, declareIt)
	}
	length := len(s.encoding.encode(make([]byte, s.algorithm.size())))
	return fmt.Sprintf("The signature in %s is cut off or unreadable: "+
		"it should be %d characters of %s, and there are %d bytes in all. Check what the sender puts there.",
		place, length, s.written(), len(place.Get(d.request)))
}

const declareIt = "If you know how it signs, declare the sender in fizztap.toml."

func (d *diagnoser) mismatch() string {
	sentences := []string{d.noSecretMatches()}
	switch {
	case d.sender.NoSecret != "":
		sentences = append(sentences, d.sender.NoSecret)
	case len(d.keys) == 0:
		return sentences[0] + " A public key is never used as one: add the sender's secret with --secret."
	case d.sender.Unknown:
		sentences = append(sentences,
			"The scheme is unknown, so the sender may sign in a way that fizztap does not try.",
			"It may also have another secret, or the body was changed on the way.", declareIt)
	case d.scheme.CoversURL():
		sentences = append(sentences, "The URL, the secret or the body is not the one that was signed.")
	case !d.scheme.CoversBody():
		sentences = append(sentences, "Copy the secret from the sender again.")
	default:
		sentences = append(sentences, "Either the secret is wrong or the body was changed on the way. "+
			"Copy the secret from the sender again, and take out any relay between.")
	}
	if d.scheme.CoversURL() && len(d.urls) > 0 {
		tried := secret.Hide(d.urls[0].With(d.request.OriginPath()), d.given.Secrets)
		sentences = append(sentences, fmt.Sprintf("%s signs the URL that it was given: "+
			"if that is not %s, pass it as --public-url.", d.sender.Title, tried))
	}
	if d.sender.Unconfirmed {
		sentences = append(sentences,
			"What fizztap knows of this scheme is not from "+d.sender.Title+" itself, and may be wrong.")
	}
	switch {
	case len(d.request.Body) > maxDiagnosed:
		sentences = append(sentences, "Near misses are not tried on a body over 1 MiB.")
	case d.cutShort:
		sentences = append(sentences, "Not every near miss was tried, to bound the work.")
	}
	return strings.Join(sentences, " ")
}

func (d *diagnoser) noSecretMatches() string {
	if len(d.keys) == 0 {
		return "No secret is set that could check it."
	}
	return "No secret matches (from " + secret.List(secret.Sources(d.given.Secrets)) + ")."
}

func (d *diagnoser) publicMismatch() string {
	s := d.scheme
	var asPublic Keys
	for _, sec := range d.given.Secrets {
		if public, err := ParsePublicKey(sec.Value, sec.Source); err == nil {
			asPublic.Public = append(asPublic.Public, public)
		}
	}
	if match, ok := s.Verify(d.request, asPublic, d.urls); ok {
		return fmt.Sprintf("The value from %s is the right public key, but was given as a secret. "+
			"Pass it with --public-key instead.", match.Source)
	}
	if len(s.publicKeys(Keys{Public: d.given.Public})) == 0 {
		return fmt.Sprintf("%s signs with a private key, and no %s public key is set. "+
			"Pass it with --public-key.", d.sender.Title, s.algorithmName())
	}
	return "No public key matches. Either the key is wrong or the body was changed on the way."
}

func (d *diagnoser) tokenMismatch() string {
	return d.noSecretMatches() + " " + cmp.Or(d.sender.NoSecret, "Give "+d.sender.Title+" and fizztap the same secret.")
}
