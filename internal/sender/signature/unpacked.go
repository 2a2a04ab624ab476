package signature

import (
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// OverUnpackedBody returns the scheme for a sender that signs its body first, and then compresses it with gzip.
func (s *Scheme) OverUnpackedBody() *Scheme {
	changed := *s
	changed.unpacked = true
	return &changed
}

// SignsUnpackedBody reports whether the scheme signs what a gzip body holds, and not its bytes.
func (s *Scheme) SignsUnpackedBody() bool { return s.unpacked }

// unpackedBody returns what r's body holds, if it is valid gzip.
func unpackedBody(r *selector.Request) (body []byte, ok bool) {
	if !payload.IsGzip(r.Body) {
		return nil, false
	}
	body, err := payload.Gunzip(r.Body)
	return body, err == nil
}

// asSentOrUnpacked runs a check on r as it is, and if that fails, on r with its body unpacked.
func asSentOrUnpacked(r *selector.Request, check func(*selector.Request) (Match, bool)) (Match, bool) {
	if match, ok := check(r); ok {
		return match, true
	}
	body, ok := unpackedBody(r)
	if !ok {
		return Match{}, false
	}
	unpacked := *r
	unpacked.Body = body
	match, ok := check(&unpacked)
	if !ok {
		return Match{}, false
	}
	match.Scheme = match.Scheme.OverUnpackedBody()
	return match, true
}
