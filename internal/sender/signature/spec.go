package signature

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Spec describes a scheme as a TOML table does. An empty field means the usual choice.
type Spec struct {
	Header    string `toml:"header"`    // holds the signature; alternatives have | between them
	In        string `toml:"signature"` // the signature's place, if that is not a header
	Format    string `toml:"format"`    // how it is written: {signature}, with any {timestamp} or {id}
	Separator string `toml:"separator"` // between several signatures
	Signs     string `toml:"signs"`
	Algorithm string `toml:"algorithm"`
	Encoding  string `toml:"encoding"`
	Key       string `toml:"key"` // how a secret becomes a key

	Timestamp string `toml:"timestamp"` // its place, unless the format has it
	TimeUnit  string `toml:"time_unit"`
	Tolerance string `toml:"tolerance"`
	PastOnly  bool   `toml:"past_only"`     // a time in the future is never stale
	Date      string `toml:"unsigned_time"` // a header with an RFC 3339 time that is sent but not signed
	SignedID  string `toml:"signed_id"`     // the place of {id}

	BodyDigest      string `toml:"body_digest"`       // the place of the body's SHA-256, in a URL that is signed
	Issuer          string `toml:"issuer"`            // a JWT's iss
	UnescapeURL     bool   `toml:"unescape_url"`      // the URL is signed with its punctuation unescaped
	PrefixOptional  bool   `toml:"prefix_optional"`   // the signature may come bare
	OtherDigests    bool   `toml:"other_digests"`     // more headers sign the same text, and are kept in step
	BlankIsUnsigned bool   `toml:"blank_is_unsigned"` // the header is sent empty when there is no secret
}

// The values of Spec.Key and Spec.TimeUnit.
const (
	KeyText   = "text"
	KeyBase64 = "base64" // what follows whsec_, decoded
	keyHTML   = "html"   // the text with its HTML entities decoded

	seconds      = "s"
	milliseconds = "ms"
	rfc3339      = "rfc3339"
)

var (
	hmacNames  = []string{withSHA256: "sha256", withSHA1: "sha1", withSHA512: "sha512"}
	otherKinds = []string{
		PlainHash: "plain-sha256", JWT: "jwt", Token: "token", Basic: "basic", Ed25519: "ed25519", ECDSA: "ecdsa-p256",
	}
	encodingNames = []string{
		inHex: "hex", inBase64: "base64", inRawBase64: "base64-raw",
		inURLBase64: "base64url", inRawURLBase64: "base64url-raw",
	}
)

// New checks a spec. Its errors begin with the key that is wrong.
func New(spec Spec) (*Scheme, error) {
	s := &Scheme{spec: spec}
	for _, step := range []func() error{s.readChoices, s.readPlaces, s.readTemplates, s.readTolerance, s.checkSense} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Scheme) readChoices() error {
	for _, choice := range []struct {
		key, value string
		among      []string
	}{
		{"algorithm", s.spec.Algorithm, slices.Concat(hmacNames, otherKinds[PlainHash:])},
		{"encoding", s.spec.Encoding, encodingNames},
		{"key", s.spec.Key, []string{KeyText, KeyBase64, keyHTML}},
		{"time_unit", s.spec.TimeUnit, []string{seconds, milliseconds, rfc3339}},
	} {
		if choice.value != "" && !slices.Contains(choice.among, choice.value) {
			known := strings.Join(choice.among, ", ")
			return fmt.Errorf("%s: %q is not known: write one of %s", choice.key, choice.value, known)
		}
	}
	s.kind = Kind(max(0, slices.Index(otherKinds, s.spec.Algorithm)))
	s.algorithm = algorithm(max(0, slices.Index(hmacNames, s.spec.Algorithm)))
	s.encoding = encoding(max(0, slices.Index(encodingNames, s.spec.Encoding)))
	return nil
}

func (s *Scheme) readPlaces() (err error) {
	key, place := "signature", s.spec.In
	switch {
	case (s.spec.Header == "") == (place == ""):
		return errors.New("header: name the header that holds the signature, or else give its place as signature")
	case place == "":
		key, place = "header", "header:"+strings.ReplaceAll(s.spec.Header, "|", "|header:")
	}
	for _, p := range []struct {
		key, text string
		into      *selector.Places
	}{
		{key, place, &s.place}, {"timestamp", s.spec.Timestamp, &s.timestamp},
		{"signed_id", s.spec.SignedID, &s.id}, {"body_digest", s.spec.BodyDigest, &s.bodyDigest},
	} {
		if *p.into, err = selector.ParsePlaces(p.text); err != nil {
			return fmt.Errorf("%s: %w", p.key, err)
		}
	}
	return nil
}

func (s *Scheme) readTemplates() (err error) {
	if s.format, err = parseFormat(cmp.Or(s.spec.Format, "{signature}"), s.spec.Separator); err != nil {
		return fmt.Errorf("format: %w", err)
	}
	if s.kind.IsSecret() || s.kind == JWT {
		if s.spec.Signs != "" {
			return fmt.Errorf("signs: it has no meaning for the algorithm %s: remove it", s.spec.Algorithm)
		}
		return nil
	}
	if s.text, err = parseSignedText(cmp.Or(s.spec.Signs, bodyOnly)); err != nil {
		return fmt.Errorf("signs: %w", err)
	}
	return nil
}

func (s *Scheme) readTolerance() (err error) {
	if s.spec.Tolerance == "" {
		return nil
	}
	if s.tolerance, err = time.ParseDuration(s.spec.Tolerance); err != nil || s.tolerance <= 0 {
		return fmt.Errorf(`tolerance: %q is not a length of time: write one such as "5m"`, s.spec.Tolerance)
	}
	return nil
}

// checkSense refuses a scheme that could never verify, or that would seem to prove more than it does.
func (s *Scheme) checkSense() error {
	switch {
	case s.text.has("timestamp") && s.timestamp == nil && !s.format.has("timestamp"):
		return errors.New(`timestamp: signs has {timestamp}, so put that in format too, ` +
			`or give its place, as in "header:Acme-Time"`)
	case s.text.has("id") && s.id == nil && !s.format.has("id"):
		return errors.New(`id: signs has {id}, so give its place, as in "header:Acme-Id"`)
	case s.tolerance > 0 && !s.signsTime():
		return errors.New("tolerance: no time is signed, so anyone could change it: add {timestamp} to signs")
	case (s.kind == PlainHash) != s.text.has("secret"):
		return errors.New("signs: {secret} belongs there with the algorithm plain-sha256, and with no other")
	case s.bodyDigest != nil && (!s.CoversURL() || s.bodyDigest[0].Kind != selector.Query):
		return errors.New("body_digest: it must be in the query, and signs must have {url}")
	case s.text != nil && s.CoversBody() && s.place[0].InBody(), s.CoversURL() && s.place[0].Kind == selector.Query:
		return errors.New("signs: it has the part of the request that holds the signature, " +
			"and no signature can cover itself")
	case s.text != nil && !s.CoversBody() && !s.place[0].InBody():
		return errors.New("signs: it must have {body}, or anyone could change the body")
	}
	return nil
}
