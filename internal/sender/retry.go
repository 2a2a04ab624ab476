package sender

import (
	"fmt"

	"github.com/fizztap/fizztap/internal/text/wording"
)

// AfterFailure says what the sender does after an attempt fails. Attempts are numbered from 1.
func (s *Sender) AfterFailure(attempt int) string {
	switch all := len(s.Retries) + 1; {
	case s.NeverRetries:
		return s.Title + " never retries, so it will not send this again."
	case len(s.Retries) == 0:
		return "fizztap does not know if or when this sender tries again."
	case attempt >= all:
		return fmt.Sprintf("%s makes %d attempts, so it will not send this again.", s.Title, all)
	default:
		wait := wording.Duration(s.Retries[attempt-1])
		return fmt.Sprintf("%s tries again after %s, with attempt %d of %d.", s.Title, wait, attempt+1, all)
	}
}
