package signature

import (
	"fmt"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Signing describes how a request is signed, for a person to read.
type Signing struct {
	Kind       Kind
	Place      selector.Place // where the signature is
	Header     string         // the name of that place, if it is a header
	Scheme     string         // algorithm and encoding
	Template   string         // what is signed, by name
	Signed     string         // what is signed, with this request's values and the body's length
	CoversBody bool           // a match shows that the body is the one that was sent
	Received   []string       // the values at Place, which may be the secret itself
	Time       time.Time      // the sender's timestamp; zero if it gave none that can be read
	Timed      bool           // the timestamp is signed
	Tolerance  time.Duration  // how old it may be; zero if the sender documents no limit
}

// Explain describes how r is signed, and needs no secret. url is the URL that was signed, if any.
func (s *Scheme) Explain(r *selector.Request, url string) Signing {
	c, place := s.claim(r), s.Place(r)
	c.url = url
	signing := Signing{
		Kind: s.kind, Place: place, Scheme: s.String(), Template: s.text.String(), Signed: s.describeText(r, c),
		CoversBody: s.CoversBody(), Received: place.Values(r), Timed: s.signsTime(), Tolerance: s.tolerance,
	}
	if place.Kind == selector.Header {
		signing.Header = place.Name
	}
	if t, ok := s.readTime(c.stamp); ok {
		signing.Time = t
	} else if t, err := time.Parse(time.RFC3339, r.Header.Get(s.spec.Date)); err == nil {
		signing.Time = t
	}
	return signing
}

func (s *Scheme) describeText(r *selector.Request, c claim) string {
	var out strings.Builder
	for _, piece := range s.text {
		out.WriteString(angleBrackets.Replace(piece.Text))
		switch {
		case piece.Name == "payload" && isOnlyPayload(r.Body):
			out.WriteString("<the form's payload field, decoded>")
		case (piece.Name == "body" || piece.Name == "payload") && s.unpacked:
			out.WriteString("<the body, unpacked from gzip>")
		case piece.Name == "body" || piece.Name == "payload":
			fmt.Fprintf(&out, "<the raw body, %d bytes>", len(r.Body))
		case piece.Name == "form":
			out.WriteString("<each field's name and value, sorted>")
		case piece.Name == "secret":
			out.WriteString("<the secret>")
		default:
			out.WriteString(piece.value(r, c))
		}
	}
	if s.kind == JWT {
		out.WriteString("the token's claims, which hold the body's SHA-256")
	}
	return out.String()
}

// String names the algorithm, and how its result is written.
func (s *Scheme) String() string {
	if s.kind.IsSecret() || s.kind == JWT {
		return s.algorithmName()
	}
	return s.algorithmName() + " as " + s.written()
}

// Signs describes what is signed. It is empty for a token.
func (s *Scheme) Signs() string {
	switch {
	case s.kind == JWT:
		return "the body's SHA-256"
	case s.bodyDigest != nil:
		return s.text.String() + ", which holds the body's SHA-256"
	}
	return s.text.String()
}

func (s *Scheme) describeFinding(r *selector.Request) string {
	if s.kind.IsSecret() {
		return s.Place(r).String() + " holds the secret itself"
	}
	signed := s.text.String() + around(" (the time is in ", s.timestamp.Pick(r).Name, ")")
	if !s.text.has("timestamp") {
		signed = "the body"
	}
	return fmt.Sprintf("%s holds an HMAC of %s: %s, %s", s.Place(r), signed, s.algorithm, s.written())
}

func (s *Scheme) algorithmName() string {
	if s.kind == HMAC {
		return "HMAC-" + strings.ReplaceAll(s.algorithm.String(), "-", "")
	}
	return [...]string{
		PlainHash: "plain SHA-256", JWT: "an HS256 JWT", Token: "the secret itself",
		Basic: "HTTP Basic authentication", Ed25519: "Ed25519", ECDSA: "ECDSA P-256 with SHA-256",
	}[s.kind]
}

func (s *Scheme) written() string {
	if len(s.format.whole) == 1 {
		return describeEncoding(s.format.prefix(), s.encoding)
	}
	layout := s.format.whole.write("<signature>", claim{stamp: "<timestamp>", id: "<id>"})
	return fmt.Sprintf(`%s in "%s"`, s.encoding, layout)
}

func describeEncoding(prefix string, e encoding) string {
	return e.String() + around(` after "`, prefix, `"`)
}
