package signature

import (
	"fmt"
	"strconv"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// noteworthyAge is when a signed time is worth a remark, for a sender that documents no tolerance.
const noteworthyAge = 5 * time.Minute

// signsTime reports whether the timestamp is in the signed text, by itself or as part of the body.
func (s *Scheme) signsTime() bool {
	return s.text.has("timestamp") || s.timestamp != nil && s.timestamp[0].Kind == selector.Body && s.CoversBody()
}

// unreadableTime reports whether the signed timestamp is not a time. Such a delivery is refused even if its age does
// not matter. Otherwise, the start of a signed body could be moved into the timestamp, and the rest would verify.
func (s *Scheme) unreadableTime(c claim) bool {
	if !s.text.has("timestamp") {
		return false
	}
	_, readable := s.readTime(c.stamp)
	return !readable
}

func (s *Scheme) readTime(stamp string) (time.Time, bool) {
	if stamp == "" {
		return time.Time{}, false
	}
	if s.spec.TimeUnit == rfc3339 {
		t, err := time.Parse(time.RFC3339, stamp)
		return t, err == nil
	}
	n, err := strconv.ParseInt(stamp, 10, 64)
	const farFuture = 1 << 55 // past this, time.Unix overflows
	readable := err == nil && n > -farFuture && n < farFuture
	if s.spec.TimeUnit == milliseconds {
		return time.UnixMilli(n), readable
	}
	return time.Unix(n, 0), readable
}

func (s *Scheme) writeTime(t time.Time) string {
	switch s.spec.TimeUnit {
	case rfc3339:
		return t.UTC().Format(time.RFC3339)
	case milliseconds:
		return strconv.FormatInt(t.UnixMilli(), 10)
	}
	return strconv.FormatInt(t.Unix(), 10)
}

func (s *Scheme) unitName() string {
	switch s.spec.TimeUnit {
	case rfc3339:
		return "RFC 3339"
	case milliseconds:
		return "Unix milliseconds"
	}
	return "Unix seconds"
}

// JudgeTime reports whether the signed time was outside the tolerance on arrival, with any remark on it.
func (m Match) JudgeTime(arrival time.Time, sender string) (stale bool, remark string) {
	s := m.Scheme
	signed, timed := s.readTime(m.stamp)
	if !timed || !s.signsTime() {
		return false, ""
	}
	age := arrival.Truncate(time.Second).Sub(signed.Truncate(time.Second))
	switch {
	case s.tolerance == 0 && age.Abs() > noteworthyAge:
		return false, fmt.Sprintf("Its signed time was %s. No limit is known for %s, "+
			"and a retry can come hours late.", Age(age), sender)
	case s.tolerance > 0 && age > s.tolerance:
		return true, fmt.Sprintf("The signature matches, but its time was %s and %s allows %s. "+
			"Check both clocks; if this is a replay, sign it afresh with fizztap send.",
			Age(age), sender, wording.RoughDuration(s.tolerance))
	case s.tolerance > 0 && age < -s.tolerance && !s.spec.PastOnly:
		return true, fmt.Sprintf("The signature matches, but its time was %s and %s allows %s. "+
			"Check both clocks, and that the time is in %s.",
			Age(age), sender, wording.RoughDuration(s.tolerance), s.unitName())
	}
	return false, ""
}

// Age describes the age of a timestamp, such as "40 s old".
func Age(age time.Duration) string {
	if age < 0 {
		return wording.RoughDuration(age.Abs()) + " in the future"
	}
	return wording.RoughDuration(age) + " old"
}
