package signature

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Anyone can ask for a search, so its work is bounded. The body alone is hashed
// once for each secret and algorithm, and the budget is for the other arrangements.
const (
	searchBudget  = 32 << 20
	longestHeader = 1024
	maxTimestamps = 4
)

var (
	namedLikeSignature = regexp.MustCompile(`(?i)signature|hmac|(^|[-_])(sig|sign)($|[-_])`)
	namedLikeTime      = regexp.MustCompile(`(?i)time|date|(^|[-_])ts($|[-_])`)
	// A run that could be a digest, or else a time in RFC 3339, seconds or milliseconds.
	digestOrTime = regexp.MustCompile(`([\w+/-]{27,}={0,2})|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)|\b\d{10}(?:\d{3})?\b`)

	bodyAlone = texts(bodyOnly)[0]
	withTime  = texts("{timestamp}.{body}", "{timestamp}{body}", "{timestamp}:{body}", "{timestamp}\n{body}", "{timestamp}|{body}",
		"{timestamp},{body}", "{timestamp};{body}", "v0:{timestamp}:{body}", "v1:{timestamp}:{body}",
		"{body}{timestamp}", "{body}.{timestamp}", "{body}:{timestamp}", "{body}|{timestamp}")
)

// seenIn reads a scheme off a header: how its digest and any time are written, though not what was signed.
func seenIn(r *selector.Request, header string) (s *Scheme, holdsDigest bool) {
	s = &Scheme{spec: Spec{Header: header, OtherDigests: true}, place: selector.Places{selector.InHeader(header)}, text: bodyAlone}
	s.format = positional(pattern{{Name: "signature"}})
	value := strings.TrimSpace(r.Header.Get(header))
	if len(value) < shortestDigest || len(value) > longestHeader {
		return s, false
	}
	var seen pattern
	var end int
	for _, at := range digestOrTime.FindAllStringSubmatchIndex(value, maxSignatures) {
		name, run := "signature", value[at[0]:at[1]]
		read, isDigest := readDigest(run)
		switch {
		case at[2] < 0 && s.spec.TimeUnit == "":
			name, s.spec.TimeUnit = "timestamp", unitOf(run)
			s.text = withTime[0]
		case isDigest && (!holdsDigest || read.algorithm == s.algorithm && (read.encoding == inHex) == (s.encoding == inHex)):
			s.algorithm, s.encoding, holdsDigest = read.algorithm, max(s.encoding, read.encoding), true
		default:
			continue
		}
		seen, end = append(seen, selector.Piece{Text: value[end:at[0]], Name: name}), at[1]
	}
	if !holdsDigest {
		s.text = bodyAlone
		return s, false
	}
	if end < len(value) {
		seen = append(seen, selector.Piece{Text: value[end:]})
	}
	s.format = positional(seen)
	return s, true
}

func positional(p pattern) format { return format{whole: p, items: []pattern{p}} }

// unitOf returns the unit of a value that is a plausible time, or nothing.
func unitOf(stamp string) string {
	digits := strings.Trim(stamp, "0123456789") == ""
	switch _, err := time.Parse(time.RFC3339, stamp); {
	case digits && len(stamp) == 10:
		return seconds
	case digits && len(stamp) == 13:
		return milliseconds
	case err == nil:
		return rfc3339
	}
	return ""
}

// timeHeaders lists the headers that hold a time, those that say so in their names first.
func timeHeaders(r *selector.Request) []string {
	var named, others []string
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		switch {
		case unitOf(r.Header.Get(name)) == "":
		case namedLikeTime.MatchString(name):
			named = append(named, name)
		default:
			others = append(others, name)
		}
	}
	all := slices.Concat(named, others)
	return all[:min(len(all), maxTimestamps)]
}

// arranged returns the scheme with a signed text, and its time in a header of its own if one is named.
func (s *Scheme) arranged(r *selector.Request, text signedText, timeHeader string) *Scheme {
	changed := *s
	changed.text = text
	if timeHeader != "" {
		changed.timestamp = selector.Places{selector.InHeader(timeHeader)}
		changed.spec.TimeUnit = unitOf(r.Header.Get(timeHeader))
	}
	return &changed
}

// Discover looks in every header, whatever its name, for an HMAC of the body, alone or with a time.
func Discover(r *selector.Request, keys Keys) (Match, bool) {
	var named, others []*Scheme
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		switch s, holdsDigest := seenIn(r, name); {
		case holdsDigest && namedLikeSignature.MatchString(name):
			named = append(named, s)
		case holdsDigest:
			others = append(others, s)
		}
	}
	seen := slices.Concat(named, others)
	if match, ok := discoverBodyAlone(r, seen, keys); ok || len(seen) == 0 {
		return match, ok
	}
	budget, times := searchBudget, timeHeaders(r)
	for _, s := range seen[:min(len(seen), maxSignatures)] {
		sources := times
		if s.format.has("timestamp") {
			sources = []string{""}
		}
		for _, text := range withTime {
			for _, timeHeader := range sources {
				budget -= (len(r.Body) + passCost) * len(keys.Secrets)
				if budget < 0 {
					return Match{}, false
				}
				if match, ok := s.arranged(r, text, timeHeader).Verify(r, keys, nil); ok {
					return match, true
				}
			}
		}
	}
	return Match{}, false
}

func discoverBodyAlone(r *selector.Request, seen []*Scheme, keys Keys) (Match, bool) {
	var sums [len(hashes)][][]byte
	for _, s := range seen {
		s = s.arranged(r, bodyAlone, "")
		digests := s.digests(s.claim(r))
		for i, k := range s.keys(keys.Secrets) {
			if i == len(sums[s.algorithm]) {
				sums[s.algorithm] = append(sums[s.algorithm], s.sum(r, claim{}, r.Body, k.bytes))
			}
			if matchesAny(digests, sums[s.algorithm][i]) {
				return Match{Scheme: s, Source: k.source, key: k.bytes}, true
			}
		}
	}
	return Match{}, false
}

// Finding is what must be kept of a discovered scheme, to make it again from the same request.
type Finding struct{ Header, Signs, TimeHeader string }

// Finding returns what Recall needs.
func (s *Scheme) Finding(r *selector.Request) Finding {
	return Finding{s.Place(r).Name, s.text.template(), s.timestamp.Pick(r).Name}
}

// Recall makes a discovered scheme again.
func Recall(r *selector.Request, f Finding) *Scheme {
	s, _ := seenIn(r, f.Header)
	text, err := parseSignedText(cmp.Or(f.Signs, bodyOnly))
	if err != nil {
		return s
	}
	return s.arranged(r, text, f.TimeHeader)
}

// Guess takes a header that is named like a signature, and of those one that holds a digest. It may return nil.
func Guess(r *selector.Request) (s *Scheme, holdsDigest bool) {
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		if !namedLikeSignature.MatchString(name) {
			continue
		}
		seen, holdsDigest := seenIn(r, name)
		if holdsDigest {
			return seen, true
		}
		s = cmp.Or(s, seen)
	}
	return s, false
}
