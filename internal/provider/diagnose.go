package provider

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/secret"
)

const (
	maxDiagnosed = 1 << 20
	// diagnosisBudget bounds the bytes hashed and rewritten for one delivery,
	// however many secrets there are. The body's variants leave a reserve for the other reasons.
	diagnosisBudget = 256 << 20
	hastyBudget     = 2 << 20
	maxExpected     = 8
)

// Diagnose explains a message that Verify found invalid or unsigned. The near
// misses that it tries explain and never verify. Without thorough it does only a little work.
func (m *Message) Diagnose(secrets []secret.Secret, thorough bool) delivery.Diagnosis {
	s := m.scheme()
	q := &inquiry{m: m, scheme: s, claim: s.claim(m.Header), keys: s.keys(secrets), secrets: secrets}
	for _, signature := range q.claim.signatures {
		if read, ok := readDigest(signature); ok {
			q.spellings = append(q.spellings, read)
		}
	}
	switch {
	case len(m.Body) > maxDiagnosed:
	case thorough:
		q.budget = diagnosisBudget
	default:
		q.budget = hastyBudget
	}
	d := q.conclude()
	if _, unknown := m.sender.(generic); s.missing(q.claim) == "" && (q.claim.present || !unknown) {
		for _, k := range q.keys[:min(len(q.keys), maxExpected)] {
			d.Expected = append(d.Expected, delivery.Expected{Source: k.source, Value: s.format(s.sum(k.bytes, q.claim, m.Body))})
		}
	}
	return d
}

// inquiry is one diagnosis in progress.
type inquiry struct {
	m         *Message
	scheme    scheme
	claim     claim
	secrets   []secret.Secret
	keys      []key
	spellings []spelling // the signatures, read leniently
	budget    int
	cutShort  bool
}

// A nearMiss returns the sentence that explains the signature, or nothing.
type nearMiss struct {
	reason delivery.Reason
	try    func(*inquiry) string
}

var nearMisses = []nearMiss{
	{delivery.BodyChanged, (*inquiry).bodyChanged},
	{delivery.SecretWhitespace, (*inquiry).secretWhitespace},
	{delivery.WrongEncoding, (*inquiry).wrongEncoding},
	{delivery.WrongAlgorithm, (*inquiry).wrongAlgorithm},
	{delivery.WrongContent, (*inquiry).wrongContent},
	{delivery.Malformed, (*inquiry).malformed},
}

func (q *inquiry) conclude() delivery.Diagnosis {
	if !q.claim.present {
		return delivery.Diagnosis{Detail: q.unsigned()}
	}
	for _, miss := range nearMisses {
		if detail := miss.try(q); detail != "" {
			return delivery.Diagnosis{Reason: miss.reason, Detail: detail}
		}
	}
	return delivery.Diagnosis{Reason: delivery.Mismatch, Detail: q.mismatch()}
}

// match finds the key with which a guess gives one of the received signatures.
func (q *inquiry) match(s scheme, c claim, keys []key, body []byte) (key, spelling, bool) {
	if !q.receivedAny(s.algorithm) {
		return key{}, spelling{}, false
	}
	for _, k := range keys {
		if !q.spend(len(body), 0) {
			break
		}
		sum := s.sum(k.bytes, c, body)
		for _, received := range q.spellings {
			if matchesAny([][]byte{received.digest}, sum) {
				return k, received, true
			}
		}
	}
	return key{}, spelling{}, false
}

func (q *inquiry) receivedAny(a algorithm) bool {
	return slices.ContainsFunc(q.spellings, func(s spelling) bool { return s.algorithm == a })
}

// spend takes the cost of one pass over size bytes, if that leaves the reserve.
func (q *inquiry) spend(size, reserve int) bool {
	cost := size + 512 + len(q.claim.id) + len(q.claim.stamp)
	if q.budget-cost < reserve {
		q.cutShort = true
		return false
	}
	q.budget -= cost
	return true
}

func (q *inquiry) bodyChanged() string {
	if !q.receivedAny(q.scheme.algorithm) || len(q.keys) == 0 || !q.spend(0, 0) {
		return ""
	}
	reserve := q.budget / 4
	for how, body := range q.m.earlierBodies() {
		if !q.spend(len(body), reserve) {
			break
		}
		if k, _, ok := q.match(q.scheme, q.claim, q.keys, body); ok {
			return fmt.Sprintf("The secret from %s is right, but the body changed after it was signed: the signature matches it %s. "+
				"Remove the relay or middleware that rewrites it, and sign and verify the raw bytes.", k.source, how())
		}
	}
	return ""
}

func (q *inquiry) secretWhitespace() string {
	for _, tail := range []struct{ text, name string }{
		{"\n", "newline"}, {" ", "space"}, {"\r\n", "CRLF"}, {"\r", "carriage return"}, {"\t", "tab"},
	} {
		padded := make([]key, len(q.keys))
		for i, k := range q.keys {
			padded[i] = key{append(slices.Clip(k.bytes), tail.text...), k.source}
		}
		if k, _, ok := q.match(q.scheme, q.claim, padded, q.m.Body); ok {
			return fmt.Sprintf("The sender signed with the secret from %s plus a trailing %s. "+
				"Remove it from the sender's copy of the secret.", k.source, tail.name)
		}
	}
	return ""
}

func (q *inquiry) wrongEncoding() string {
	k, got, ok := q.match(q.scheme, q.claim, q.keys, q.m.Body)
	if !ok || q.unusable() != "" {
		return ""
	}
	return fmt.Sprintf("The secret from %s is right, but the digest is written as %s, and %s writes it as %s. "+
		"Change how the sender writes %s.", k.source, spell(got.prefix, got.encoding), q.m.Profile().Title,
		spell(q.scheme.prefix, q.scheme.encoding), q.scheme.header)
}

func (q *inquiry) wrongAlgorithm() string {
	for a := range algorithm(len(hashes)) {
		guess := q.scheme
		if guess.algorithm = a; a == q.scheme.algorithm {
			continue
		}
		if k, _, ok := q.match(guess, q.claim, q.keys, q.m.Body); ok {
			return fmt.Sprintf("The secret from %s is right, but the HMAC was made with %s. Sign with %s, as %s does.",
				k.source, a, q.scheme.algorithm, q.m.Profile().Title)
		}
	}
	return ""
}

var (
	templatesWithoutTime = []string{bodyOnly, "{id}.{body}", "v0:{body}"}
	templatesWithTime    = []string{
		"{timestamp}.{body}", "{timestamp}{body}", "{timestamp}:{body}", "{timestamp}\n{body}",
		"v0:{timestamp}:{body}", "{body}{timestamp}", "{body}.{timestamp}",
	}
)

func (q *inquiry) wrongContent() string {
	try := func(templates []string, stamp string) string {
		for _, template := range templates {
			guess, c := q.scheme, q.claim
			guess.template, c.stamp = template, stamp
			if k, _, ok := q.match(guess, c, q.keys, q.m.Body); ok && template != cmp.Or(q.scheme.template, bodyOnly) {
				return fmt.Sprintf("The secret from %s is right, but what was signed is %s, and %s signs %s. "+
					"Change the text that the sender signs.",
					k.source, wordTemplate(template), q.m.Profile().Title, wordTemplate(q.scheme.template))
			}
		}
		return ""
	}
	detail := try(templatesWithoutTime, "")
	for _, stamp := range q.timestamps() {
		if detail == "" {
			detail = try(templatesWithTime, stamp)
		}
	}
	return detail
}

// timestamps lists the times in the request that a sender might have signed.
func (q *inquiry) timestamps() []string {
	stamps := []string{q.claim.stamp}
	for _, name := range slices.Sorted(maps.Keys(q.m.Header)) {
		if value := q.m.Header.Get(name); strings.Contains(strings.ToLower(name), "timestamp") {
			stamps = append(stamps, value)
			if t, err := time.Parse(time.RFC3339, value); err == nil {
				stamps = append(stamps, strconv.FormatInt(t.Unix(), 10))
			}
		}
	}
	stamps = slices.DeleteFunc(slices.Compact(stamps), func(s string) bool { return s == "" || len(s) > 64 })
	return stamps[:min(len(stamps), 3)]
}
