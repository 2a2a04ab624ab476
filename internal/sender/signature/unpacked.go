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

// asSentOrUnpacked runs a check on r as it is, and if that fails, on r with its body unpacked.
func asSentOrUnpacked(r *selector.Request, check func(*selector.Request) (Match, bool)) (Match, bool) {
	if match, ok := check(r); ok {
		return match, true
	}
	body, err := payload.Gunzip(r.Body)
	if err != nil {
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
