package provider

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/secret"
)

// generic is any other sender. Its scheme is read off the request itself.
type generic struct{}

func (generic) profile() Profile {
	return Profile{Name: "generic", Title: "a plain HMAC sender", Timeout: 10 * time.Second, ActionPath: "action"}
}

func (generic) detect(http.Header) bool { return true }

var speaksOfSignature = regexp.MustCompile(`(?i)signature|hmac|(^|[-_])(sig|sign)($|[-_])`)

// scheme takes the header that is named like a signature, and of those one that holds a digest.
func (generic) scheme(h http.Header) scheme {
	found := scheme{header: "X-Webhook-Signature", prefix: "sha256="}
	for _, name := range slices.Sorted(maps.Keys(h)) {
		if !speaksOfSignature.MatchString(name) {
			continue
		}
		s := schemeSeenIn(h, name)
		if len(s.digests(s.claim(h))) > 0 {
			return s
		}
		if !has(h, found.header) {
			found = s
		}
	}
	return found
}

func schemeSeenIn(h http.Header, name string) scheme {
	s := scheme{header: name, several: true}
	parts := strings.Split(h.Get(name), ",")
	if read, ok := readDigest(h.Get(name)); ok {
		s.prefix, s.encoding, s.algorithm = read.prefix, read.encoding, read.algorithm
	} else if read, ok := readDigest(strings.TrimSpace(parts[len(parts)-1])); ok {
		s.prefix, s.encoding, s.algorithm, s.separator = read.prefix, read.encoding, read.algorithm, ","
		if strings.HasPrefix(parts[0], "t=") {
			s.stampField = "t="
		}
	}
	return s
}

// discover looks for an HMAC of the body in any header, whatever its name. It
// hashes the body at most once for each secret and algorithm.
func (m *Message) discover(secrets []secret.Secret) (delivery.Diagnosis, bool) {
	keys := scheme{}.keys(secrets)
	var sums [len(hashes)][][]byte
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		s := schemeSeenIn(m.Header, name)
		digests := s.digests(s.claim(m.Header))
		for i := 0; i < len(keys) && len(digests) > 0; i++ {
			if i == len(sums[s.algorithm]) {
				sums[s.algorithm] = append(sums[s.algorithm], s.sum(keys[i].bytes, claim{}, m.Body))
			}
			if matchesAny(digests, sums[s.algorithm][i]) {
				m.SignatureHeader = name
				return delivery.Diagnosis{
					Source: keys[i].source, SignatureHeader: name,
					Detail: fmt.Sprintf("The sender is unknown, but %s holds an HMAC of the body: %s, %s.", name, s.algorithm, spell(s.prefix, s.encoding)),
				}, true
			}
		}
	}
	return delivery.Diagnosis{}, false
}

func (generic) describe(m *Message) delivery.Event {
	var e delivery.Event
	if e.Action = m.text("action", "event", "type"); e.Action != "" {
		e.Summary = e.Action + " sent to " + delivery.Readable(m.Path)
	}
	return e
}
