package signature

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Any request can start a search for its scheme, so the work is limited. The body alone is always hashed, once for
// each secret and algorithm. The budget is for the texts that combine the body with a time.
const (
	searchBudget  = 32 << 20
	longestHeader = 1024
	maxTimestamps = 4
)

var (
	signatureName = regexp.MustCompile(`signature|hmac|(^|[-_])(sig|sign)($|[-_])`)
	namedLikeTime = regexp.MustCompile(`(?i)time|date|(^|[-_])ts($|[-_])`)
	digestOrTime  = regexp.MustCompile(`([\w+/-]{27,}={0,2})` + // what could be a digest
		`|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)` + // a time in RFC 3339
		`|\b\d{10}(?:\d{3})?\b`) // a time in seconds or milliseconds

	bodyAlone = texts(bodyOnly)[0]
	withTime  = texts(
		"{timestamp}.{body}", "{timestamp}{body}", "{timestamp}:{body}", "{timestamp}\n{body}", "{timestamp}|{body}",
		"{timestamp},{body}", "{timestamp};{body}", "v0:{timestamp}:{body}", "v1:{timestamp}:{body}",
		"{body}{timestamp}", "{body}.{timestamp}", "{body}:{timestamp}", "{body}|{timestamp}",
	)
)

// namedLikeSignature is asked of every header, and the pattern is ten times slower than looking for a word.
func namedLikeSignature(name string) bool {
	name = strings.ToLower(name)
	return (strings.Contains(name, "sig") || strings.Contains(name, "hmac")) && signatureName.MatchString(name)
}

// inferScheme infers a scheme from a header's value: how its digest and any time are written, but not what was signed.
func inferScheme(r *selector.Request, header string) (s *Scheme, holdsDigest bool) {
	place := selector.Places{selector.InHeader(header)}
	s = &Scheme{spec: Spec{Header: header, OtherDigests: true}, place: place, text: bodyAlone}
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
		likeTheFirst := read.algorithm == s.algorithm && (read.encoding == inHex) == (s.encoding == inHex)
		switch {
		case at[2] < 0 && s.spec.TimeUnit == "":
			name, s.spec.TimeUnit = "timestamp", unitOf(run)
			s.text = withTime[0]
		case isDigest && (!holdsDigest || likeTheFirst):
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

// withSignedText returns a copy of the scheme that signs text. If timeHeader is not empty, the time is read from there.
func (s *Scheme) withSignedText(r *selector.Request, text signedText, timeHeader string) *Scheme {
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
	return asSentOrUnpacked(r, func(r *selector.Request) (Match, bool) { return discover(r, keys) })
}

func discover(r *selector.Request, keys Keys) (Match, bool) {
	var named, others []*Scheme
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		if len(r.Header.Get(name)) < shortestDigest || secret.DescribesRequest(name) {
			continue
		}
		switch s, holdsDigest := inferScheme(r, name); {
		case holdsDigest && namedLikeSignature(name):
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
				if match, ok := s.withSignedText(r, text, timeHeader).verifyBytes(r, keys, nil); ok {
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
		s = s.withSignedText(r, bodyAlone, "")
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

// Finding describes a scheme that was discovered, with all that Recall needs. Its Detail ends a sentence.
func (s *Scheme) Finding(r *selector.Request) delivery.Diagnosis {
	return delivery.Diagnosis{
		Detail: s.describeFinding(r), Algorithm: s.spec.Algorithm,
		SignatureHeader: s.spec.Header, Signs: s.text.template(), TimeHeader: s.timestamp.Pick(r).Name,
	}
}

// Recall makes a discovered scheme again, from the same request.
func Recall(r *selector.Request, found delivery.Diagnosis) *Scheme {
	if found.Algorithm == otherKinds[Token] {
		return tokenIn(r, found.SignatureHeader)
	}
	s, _ := inferScheme(r, found.SignatureHeader)
	text, err := parseSignedText(cmp.Or(found.Signs, bodyOnly))
	if err != nil {
		return s
	}
	return s.withSignedText(r, text, found.TimeHeader)
}

// Guess infers a scheme from a header that is named like a signature, preferring one that holds a digest.
// It returns nil if no header has such a name.
func Guess(r *selector.Request) (s *Scheme, holdsDigest bool) {
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		if !namedLikeSignature(name) {
			continue
		}
		seen, holdsDigest := inferScheme(r, name)
		if holdsDigest {
			return seen, true
		}
		s = cmp.Or(s, seen)
	}
	return s, false
}
