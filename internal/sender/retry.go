package sender

import (
	"fmt"
	"time"
)

// AfterFailure says what the sender does once the attempt with this number, from 1, has failed.
func (s *Sender) AfterFailure(attempt int) string {
	switch all := len(s.Retries) + 1; {
	case s.NeverRetries:
		return s.Title + " never retries, so it will not send this again."
	case len(s.Retries) == 0:
		return "fizztap does not know if or when this sender tries again."
	case attempt >= all:
		return fmt.Sprintf("%s makes %d attempts, so it will not send this again.", s.Title, all)
	default:
		return fmt.Sprintf("%s tries again after %s, with attempt %d of %d.", s.Title, wordWait(s.Retries[attempt-1]), attempt+1, all)
	}
}

func wordWait(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%d min", d/time.Minute)
	}
	return fmt.Sprintf("%g s", d.Seconds())
}
