package provider

import (
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/secret"
)

// noteworthyAge is when a signed time is worth a remark, for a sender that documents no tolerance.
const noteworthyAge = 5 * time.Minute

// Verify checks the signature over the raw body, as of the time at. It does no
// more work than that: for an invalid or unsigned message, Diagnose says why.
func (m *Message) Verify(secrets []secret.Secret, at time.Time) (delivery.Verdict, delivery.Diagnosis) {
	if len(secrets) == 0 {
		return delivery.Unchecked, delivery.Diagnosis{}
	}
	if _, unknown := m.sender.(generic); unknown {
		if found, ok := m.discover(secrets); ok {
			return delivery.Verified, found
		}
	}
	s := m.scheme()
	c := s.claim(m.Header)
	if !c.present {
		return delivery.Unsigned, delivery.Diagnosis{}
	}
	if digests := s.digests(c); len(digests) > 0 && s.missing(c) == "" && !s.unreadableTime(c) {
		for _, k := range s.keys(secrets) {
			if matchesAny(digests, s.sum(k.bytes, c, m.Body)) {
				return m.judgeTime(s, c, at, k.source)
			}
		}
	}
	return delivery.Invalid, delivery.Diagnosis{}
}

func (m *Message) scheme() scheme {
	if _, unknown := m.sender.(generic); unknown && has(m.Header, m.SignatureHeader) {
		return schemeSeenIn(m.Header, m.SignatureHeader)
	}
	return m.sender.scheme(m.Header)
}

func (m *Message) judgeTime(s scheme, c claim, at time.Time, source string) (delivery.Verdict, delivery.Diagnosis) {
	d := delivery.Diagnosis{Source: source}
	signed, timed := c.time()
	if !timed {
		return delivery.Verified, d
	}
	age, title := at.Truncate(time.Second).Sub(signed), m.Profile().Title
	switch {
	case s.past > 0 && age > s.past:
		d.Detail = fmt.Sprintf("The signature matches, but its time was %s and %s allows %s. "+
			"Check both clocks; if this is a replay, sign it afresh with fizztap send.", Age(age), title, span(s.past))
		return delivery.Stale, d
	case s.future > 0 && age < -s.future:
		d.Detail = fmt.Sprintf("The signature matches, but its time was %s and %s allows %s. "+
			"Check both clocks, and that the time is in seconds, not milliseconds.", Age(age), title, span(s.future))
		return delivery.Stale, d
	case s.past == 0 && age.Abs() > noteworthyAge:
		d.Detail = fmt.Sprintf("Its signed time was %s. %s documents no limit, and its retries come hours late.", Age(age), title)
	}
	return delivery.Verified, d
}

// Age words how long before a delivery's arrival a timestamp was.
func Age(age time.Duration) string {
	if age < 0 {
		return span(age.Abs()) + " in the future"
	}
	return span(age) + " old"
}

func span(d time.Duration) string {
	const day, century = 24 * time.Hour, 100 * 365 * 24 * time.Hour
	switch {
	case d > century:
		return "over 100 years"
	case d >= 2*day:
		return fmt.Sprintf("%d days", d/day)
	case d >= 2*time.Hour:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d >= 10*time.Minute:
		return fmt.Sprintf("%d min", d/time.Minute)
	}
	return fmt.Sprintf("%d s", d/time.Second)
}
